// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: share SECONDS CIPHER THREADS BYTES driver NAME REQUESTS
 *        share SECONDS CIPHER THREADS BYTES volume DEVICE NULL_DEVICE
 *
 * Prints how much of the library's speed the kernel keeps, for a row of "run".
 * The two are sampled in turn, so that they meet the same noise. A driver is
 * called from inside the kernel. A volume is set against the library's time plus
 * that of the same volume with cipher_null.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "route.h"

#define TEST_MODULE "/sys/module/lorenz_test/parameters/"
#define MAX_ROUNDS 1000

/* In User-Mode Linux, reading the clock is a system call of some microseconds. */
#define SHORTEST_SAMPLE 0.005

static struct {
	struct lorenz_stream *library;
	size_t bytes;
	unsigned int passes; /* over those bytes, in a sample */
	u8 *text;
	const char *driver;
	unsigned long requests;
	int volume, null_volume;
} bench;

/* Pass 0 warms the caches and is not timed, here as in the kernel's samples. */
static double time_library(void)
{
	double began = 0;

	for (unsigned int pass = 0; pass <= bench.passes; pass++) {
		if (pass == 1)
			began = seconds_now();
		if (lorenz_stream_update(bench.library, bench.text, bench.text,
					 bench.bytes))
			errx(1, "%s", lorenz_error());
	}
	return seconds_now() - began;
}

static double time_volume(int fd, bool decrypt)
{
	double began = 0;

	for (unsigned int pass = 0; pass <= bench.passes; pass++) {
		if (pass == 1)
			began = seconds_now();
		if ((decrypt ? pread(fd, bench.text, bench.bytes, 0) :
			       pwrite(fd, bench.text, bench.bytes, 0)) !=
		    (ssize_t)bench.bytes)
			err(1, "the scratch device");
	}
	return seconds_now() - began;
}

static double time_driver(bool decrypt)
{
	FILE *file = fopen(TEST_MODULE "run", "we");
	char figure[32];

	if (!file ||
	    fprintf(file, "rate %s %lu %zu %d %u", bench.driver, bench.requests,
		    bench.bytes / bench.requests, decrypt, bench.passes) < 0 ||
	    fclose(file))
		err(1, "%s", bench.driver);
	file = fopen(TEST_MODULE "nanoseconds", "re");
	if (!file || !fgets(figure, sizeof(figure), file) || fclose(file))
		err(1, "%s", bench.driver);
	return strtod(figure, NULL) * 1e-9;
}

/* Rounding down keeps a share that misses its target from printing as equal. */
static double round_down(double share)
{
	return floor(100 * share) / 100;
}

/* Prints the best rate, the share of the best times, and the median share. */
static void measure(const char *cipher, struct lorenz_engine *engine,
		    double seconds, bool decrypt)
{
	double kernel = INFINITY, library = INFINITY, null = INFINITY;
	double shares[MAX_ROUNDS], end = seconds_now() + seconds;
	unsigned int rounds = 0;

	if (open_stream(&bench.library, engine, cipher, decrypt))
		errx(1, "%s", lorenz_error());
	bench.passes = 1;
	while (seconds && time_library() < SHORTEST_SAMPLE)
		bench.passes *= 2;
	do {
		double in_library = time_library(), in_null = 0, in_kernel;

		if (bench.driver) {
			in_kernel = time_driver(decrypt);
		} else {
			in_null = time_volume(bench.null_volume, decrypt);
			in_kernel = time_volume(bench.volume, decrypt);
		}
		shares[rounds++] = (in_library + in_null) / in_kernel;
		kernel = fmin(kernel, in_kernel);
		library = fmin(library, in_library);
		null = fmin(null, in_null);
	} while (rounds < MAX_ROUNDS && seconds_now() < end);
	lorenz_stream_free(bench.library);

	qsort(shares, rounds, sizeof(*shares), compare_doubles);
	printf(" %8.3f %5.2f %6.2f",
	       (double)bench.bytes * bench.passes / kernel / 1e6,
	       round_down((library + null) / kernel),
	       round_down(shares[rounds / 2]));
}

int main(int argc, char **argv)
{
	struct lorenz_engine *engine;

	if (argc != 8)
		errx(2, "this is for tools/bench-kernel/run");
	bench.bytes = strtoul(argv[4], NULL, 10);
	/* O_DIRECT needs an aligned buffer. */
	bench.text = aligned_alloc(4096, bench.bytes);
	if (!bench.text)
		err(1, "%s bytes", argv[4]);
	memset(bench.text, 0, bench.bytes);

	if (!strcmp(argv[5], "driver")) {
		bench.driver = argv[6];
		bench.requests = strtoul(argv[7], NULL, 10);
	} else {
		bench.volume = open_scratch(argv[6]);
		bench.null_volume = open_scratch(argv[7]);
	}
	if (bench.volume < 0 || bench.null_volume < 0 ||
	    lorenz_engine_open(&engine, "cpu", strtoul(argv[3], NULL, 10)))
		errx(1, "%s", lorenz_error());

	measure(argv[2], engine, strtod(argv[1], NULL), false);
	measure(argv[2], engine, strtod(argv[1], NULL), true);
	putchar('\n');
	lorenz_engine_close(engine);
	return 0;
}
