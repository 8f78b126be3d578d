// SPDX-License-Identifier: GPL-2.0-only
/* Parses the daemon's command line. */
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

#include "daemon.h"

#define DEFAULT_JOBS 4

static const char help[] =
	"Usage: lorenzd [OPTION]...\n"
	"Run large batches of the lorenz kernel module's work on a GPU.\n"
	"\n"
	"  --engine NAME        cuda[:N] (the default), opencl[:N] or cpu[:BACKEND]\n"
	"  --threads N          for the cpu engine (default: one for each core)\n"
	"  --threshold LANES    the smallest batch to offload (default: measured)\n"
	"  --threshold16 LANES  the same, for the 16-step variants alone\n"
	"  --timeout MS         how long the kernel waits for a job\n"
	"  --jobs N             jobs in flight, 1 to 8 (default: 4)\n"
	"  --job-size BYTES     the largest job, 4096 to 16777216 (default: measured)\n"
	"  --supervised         exit with 1, not 3, if the GPU's error may pass\n"
	"  --help, --version\n"
	"\n"
	"Examples:\n"
	"  lorenzd                              serve on the first GPU\n"
	"  lorenzd --engine opencl              on one that is not NVIDIA's\n"
	"  lorenzd --engine cpu --threshold 1   try the route without one\n"
	"\n"
	"Exit status: 0 stopped by a signal, 1 failure, 2 bad usage,\n"
	"3 no usable engine, 4 the engine gave wrong bytes. See lorenzd(8).\n";

static const struct option long_options[] = {
	{ "engine", required_argument, NULL, 'e' },
	{ "threads", required_argument, NULL, 'n' },
	{ "threshold", required_argument, NULL, 't' },
	{ "threshold16", required_argument, NULL, 'T' },
	{ "timeout", required_argument, NULL, 'w' },
	{ "jobs", required_argument, NULL, 'j' },
	{ "job-size", required_argument, NULL, 's' },
	{ "supervised", no_argument, NULL, 'S' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ NULL, 0, NULL, 0 },
};

static _Noreturn void bad_usage(void)
{
	fputs("Try 'lorenzd --help'.\n", stderr);
	exit(STATUS_USAGE);
}

static u32 ranged_value(const char *option, u32 least, u32 most)
{
	u32 value;

	if (lz_parse_number(&value, optarg, least, most))
		return value;
	log_line("--%s takes a number from %u to %u, not '%.40s'", option,
		 least, most, optarg);
	bad_usage();
}

/* The kernel engine would hand the module its own work back. */
static const char *engine_name(void)
{
	if (lz_after_family("cuda", optarg) ||
	    lz_after_family("opencl", optarg) || lz_after_family("cpu", optarg))
		return optarg;
	log_line(
		"--engine takes cuda[:N], opencl[:N] or cpu[:BACKEND], not '%.40s'",
		optarg);
	bad_usage();
}

static void take_option(struct options *options, int letter, const char *name)
{
	switch (letter) {
	case 'e':
		options->engine = engine_name();
		break;
	case 'n':
		options->threads = ranged_value(name, 1, LORENZ_MAX_THREADS);
		break;
	case 't':
		options->threshold = ranged_value(name, 1, UINT32_MAX);
		break;
	case 'T':
		options->threshold16 = ranged_value(name, 1, UINT32_MAX);
		break;
	case 'w':
		options->timeout_ms = ranged_value(name, 1,
						   LORENZ_NL_MAX_TIMEOUT_MS);
		break;
	case 'j':
		options->jobs = ranged_value(name, 1, LORENZ_NL_MAX_JOBS);
		break;
	case 's':
		options->job_bytes = ranged_value(name,
						  LORENZ_NL_MAX_LANE_BYTES,
						  LORENZ_NL_MAX_JOB_BYTES);
		break;
	case 'S':
		options->supervised = true;
		break;
	case 'h':
		fputs(help, stdout);
		exit(STATUS_OK);
	case 'V':
		printf("lorenzd %s\n", lorenz_version());
		exit(STATUS_OK);
	default:
		bad_usage();
	}
}

void options_parse(struct options *options, int argc, char **argv)
{
	int letter, index = 0;

	*options = (struct options){
		.engine = "cuda",
		.jobs = DEFAULT_JOBS,
	};
	while ((letter = getopt_long(argc, argv, "h", long_options, &index)) >=
	       0)
		take_option(options, letter, long_options[index].name);
	if (optind < argc) {
		log_line("unexpected argument '%.40s'", argv[optind]);
		bad_usage();
	}
	if (!options->threshold16)
		options->threshold16 = options->threshold;
}
