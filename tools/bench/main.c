// SPDX-License-Identifier: GPL-2.0-only
/* lorenz-bench times every variant and back end, beside AES and the CPU's limits. */
#include <getopt.h>
#include <stdlib.h>
#include <unistd.h>

#include "bench.h"

static const char usage[] =
	"Usage: lorenz-bench [--json FILE] [--rounds N] [--ratios] [--quick | --whole]\n"
	"  --json FILE  also write the results there\n"
	"  --rounds N   samples of each cell, 1 to 99 (default 9)\n"
	"  --ratios     measure only what the ratios need\n"
	"  --quick      one short round: a check of function, not of speed\n"
	"  --whole      never cut a slow message short; takes many hours\n";

static unsigned int parse_rounds(const char *text)
{
	char *end;
	unsigned long rounds = strtoul(text, &end, 10);

	if (*end || rounds < 1 || rounds > MAX_ROUNDS)
		errx(1, "--rounds takes 1 to %d, not '%s'", MAX_ROUNDS, text);
	return rounds;
}

static void run_rounds(struct bench *bench)
{
	bool progress = isatty(STDERR_FILENO);

	for (unsigned int round = 0; round < bench->rounds; round++) {
		if (progress)
			fprintf(stderr, "\rround %u of %u", round + 1,
				bench->rounds);
		for (size_t i = 0; i < bench->count; i++) {
			struct cell *cell = &bench->cells[i];

			cell->rate[round] = cell->sample(cell,
							 bench->sample_seconds);
		}
		run_duels(bench);
	}
	if (progress)
		fputs("\r\033[K", stderr);
}

int main(int argc, char **argv)
{
	static struct bench bench = {
		.rounds = 9,
		.sample_seconds = 0.02,
		.message_seconds = 0.15,
		.duel_seconds = 0.1,
	};
	static const struct option options[] = {
		{ "json", required_argument, NULL, 'j' },
		{ "rounds", required_argument, NULL, 'r' },
		{ "ratios", no_argument, NULL, 'o' },
		{ "quick", no_argument, NULL, 'q' },
		{ "whole", no_argument, NULL, 'w' },
		{ "help", no_argument, NULL, 'h' },
		{ "software-aes", no_argument, NULL, 's' },
		{ 0 },
	};
	const char *json_path = NULL;
	bool only_ratios = false;
	FILE *json = NULL;
	int option;

	init_buffers();
	while ((option = getopt_long(argc, argv, "", options, NULL)) != -1) {
		switch (option) {
		case 'j':
			json_path = optarg;
			break;
		case 'r':
			bench.rounds = parse_rounds(optarg);
			break;
		case 'o':
			only_ratios = true;
			break;
		case 'q':
			bench.rounds = 1;
			bench.sample_seconds = 0;
			bench.message_seconds = 0;
			bench.duel_seconds = 0;
			break;
		case 'w':
			bench.message_seconds = 1e9;
			break;
		case 's':
			return serve_software_aes();
		default:
			fputs(usage, option == 'h' ? stdout : stderr);
			return option == 'h' ? EXIT_SUCCESS : EXIT_FAILURE;
		}
	}
	if (optind < argc)
		errx(1, "unexpected argument '%s'; try --help", argv[optind]);
	if (json_path) {
		json = fopen(json_path, "we");
		if (!json)
			err(1, "%s", json_path);
	}
	bench.cores = usable_cores();

	/* In this order, the two sides of each ratio are sampled close in time. */
	add_openssl_cells(&bench);
	add_limit_cells(&bench);
	add_lorenz_cells(&bench);
	add_feed_cells(&bench);
	add_clang_cells(&bench);
	if (only_ratios)
		keep_ratio_cells(&bench);
	run_rounds(&bench);

	print_table(&bench, stdout);
	if (json) {
		print_json(&bench, json);
		if (fclose(json))
			err(1, "%s", json_path);
	}
	return EXIT_SUCCESS;
}
