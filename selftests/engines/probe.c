// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: probe ENGINE. Prints what it and auto would use, or why it cannot.
 *        probe --quota ROOT. Prints the CPUs that the cgroups under ROOT allow.
 */
#include <stdio.h>

#include "engine.h"

static void probe(const char *name)
{
	struct lorenz_engine *engine;

	if (lorenz_engine_open(&engine, name, 1)) {
		printf("%s fails: %s\n", name, lorenz_error());
		return;
	}
	if (!strcmp(name, "auto"))
		lz_auto_plan(engine, 1ULL << 40, LZ_FULL_STEPS);
	printf("%s uses %s\n", name, lorenz_engine_device(engine));
	lorenz_engine_close(engine);
}

int main(int argc, char **argv)
{
	if (argc == 3 && !strcmp(argv[1], "--quota"))
		return printf("%u\n", lz_cpu_quota(argv[2])) < 0;
	if (argc != 2)
		return 1;
	probe(argv[1]);
	probe("auto");
	return 0;
}
