// SPDX-License-Identifier: GPL-2.0-only
/* status: what each engine finds here. It never loads the module. */
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "commands.h"
#include "engine.h"
#include "kernel/kernel.h"

static void show_cpu(void)
{
	unsigned int cores = usable_cores();
	struct lorenz_engine *engine;

	if (lorenz_engine_open(&engine, "cpu", 1)) {
		printf("cpu:      unusable: %s\n", lorenz_error());
		return;
	}
	printf("cpu:      %s on %u core%s; back ends:",
	       lorenz_engine_device(engine), cores, cores == 1 ? "" : "s");
	for (unsigned int i = 0; lorenz_cpu_backend(i); i++)
		printf(" %s", lorenz_cpu_backend(i));
	putchar('\n');
	lorenz_engine_close(engine);
}

static void show_gpu(void)
{
	struct lorenz_engine *engine;
	int err = lz_any_gpu_open(&engine);

	if (err)
		printf("gpu:      %s: %s\n",
		       err == -ENODEV ? "none" : "unusable", lorenz_error());
	else
		printf("gpu:      %s\n", *engine->passed_over.text ?
						 engine->passed_over.text :
						 engine->device);
	lorenz_engine_close(engine);
}

/* Binding a socket would load the module, so without it one is only opened. */
static int probe_af_alg(bool loaded)
{
	int fd;

	if (loaded)
		return lz_afalg_probe("lorenz");
	fd = socket(AF_ALG, SOCK_SEQPACKET, 0);
	if (fd < 0)
		return lz_diagnose_socket("", errno);
	close(fd);
	return lz_diagnose_restriction("");
}

static void show_drivers(void)
{
	static const char *const variants[] = { "lorenz", "plorenz", "lorenz16",
						"plorenz16" };
	struct lz_driver drivers[LZ_MAX_DRIVERS];
	size_t count = lz_kernel_drivers(drivers);

	puts("drivers:");
	for (size_t v = 0; v < ARRAY_SIZE(variants); v++)
		for (size_t i = 0; i < count; i++)
			if (!strcmp(drivers[i].variant, variants[v]))
				printf("  %-20s priority %d%s\n",
				       drivers[i].name, drivers[i].priority,
				       drivers[i].async ? ", asynchronous" :
							  "");
}

static void show_threshold(const char *name, uint32_t lanes)
{
	if (lanes == LZ_THRESHOLD_NEVER)
		printf("  %-20s never\n", name);
	else
		printf("  %-20s %u lanes\n", name, lanes);
}

static void show_helper(const struct lz_status *status)
{
	if (status->attached)
		printf("helper:   %s, engine %s, %u of %u jobs in flight\n",
		       status->stalled ? "stalled" : "attached", status->engine,
		       status->jobs, status->max_jobs);
	else
		puts("helper:   none attached; batches run in the kernel");
	show_threshold("threshold", status->threshold);
	show_threshold("threshold16", status->threshold16);
	printf("  %-20s %u ms\n", "timeout", status->timeout_ms);
}

static void show_counters(const struct lz_status *status)
{
	puts("counters:");
	for (unsigned int i = 0; i <= LORENZ_C_MAX; i++)
		if (lz_counter_name(i))
			printf("  %-20s %" PRIu64 "\n", lz_counter_name(i),
			       (uint64_t)status->counters[i]);
}

enum status command_status(void)
{
	bool loaded = lz_module_loaded("");
	struct lz_status status;

	show_cpu();
	show_gpu();
	if (probe_af_alg(loaded))
		printf("af_alg:   unusable: %s\n", lorenz_error());
	else
		printf("af_alg:   %s\n", loaded ? "usable" : "present");
	if (!loaded) {
		lz_diagnose_absent("");
		printf("module:   %s\n", lorenz_error());
		puts("helper:   none, without the module");
		return STATUS_OK;
	}

	puts("module:   loaded");
	show_drivers();
	if (lz_kernel_status(&status)) {
		printf("helper:   unknown: %s\n", lorenz_error());
		return STATUS_OK;
	}
	show_helper(&status);
	show_counters(&status);
	return STATUS_OK;
}
