// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: meter SECONDS afalg|disk|library TARGET CIPHER
 *
 * Times one route in both directions, checks its bytes, and prints the figures
 * of one row for "run". TARGET is a driver, a device or an engine.
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "kernel/kernel.h"
#include "route.h"

#define SAMPLES 3
#define SMALLEST 4096
/* Only this much is checked, as the CPU may be far slower than the route. */
#define COMPARED_SIZE 65536

enum {
	EXIT_USAGE = 2,
	EXIT_UNAVAILABLE = 3
};

struct meter {
	const struct route *route;
	const char *cipher;
	double seconds; /* for a sample */
	size_t size; /* of a request */
	u8 *plain, *ciphertext, *returned;
	u64 bytes; /* so far */
};

/* Repeats a request for at least @seconds, and gives the mean time of one. */
static int time_requests(struct meter *meter, bool back, double seconds,
			 double *each)
{
	double began = seconds_now(), elapsed;
	unsigned long count = 0;

	do {
		int err = meter->route->transfer(meter->plain,
						 meter->ciphertext,
						 meter->returned, meter->size,
						 back);

		if (err)
			return err;
		count++;
		elapsed = seconds_now() - began;
	} while (elapsed < seconds);
	meter->bytes += count * meter->size;
	*each = elapsed / (double)count;
	return 0;
}

/* The routes' rates span five orders of magnitude, so no one size suits. */
static int choose_size(struct meter *meter)
{
	for (meter->size = SMALLEST;; meter->size *= 2) {
		double each;
		int err;

		randombytes_buf(meter->plain, meter->size);
		err = time_requests(meter, false, 0, &each);
		if (err || each >= meter->seconds ||
		    meter->size == meter->route->largest)
			return err;
	}
}

static int compare_with_cpu(struct meter *meter)
{
	size_t size = MIN(meter->size, COMPARED_SIZE);
	struct lorenz_engine *cpu;
	int err = lorenz_engine_open(&cpu, "cpu", 0);

	if (err)
		return err;
	err = crypt_message(cpu, meter->cipher, false, meter->returned,
			    meter->plain, size);
	lorenz_engine_close(cpu);
	if (!err && memcmp(meter->returned, meter->ciphertext, size) != 0)
		return lz_fail(-EIO, "the ciphertext is not the library's");
	return err;
}

static int verify(struct meter *meter)
{
	struct lorenz_variant variant;

	if (memcmp(meter->returned, meter->plain, meter->size) != 0)
		return lz_fail(-EIO, "other bytes came back than were sent");
	if (!meter->route->shows_ciphertext ||
	    lorenz_variant_parse(&variant, meter->cipher))
		return 0;
	return compare_with_cpu(meter);
}

static u64 offloaded_bytes(void)
{
	struct lz_status status;

	return lz_kernel_status(&status) ?
		       0 :
		       status.counters[LORENZ_C_OFFLOADED_BYTES];
}

static int measure(struct meter *meter)
{
	double times[2][SAMPLES], spread = 0;
	u64 offloaded = offloaded_bytes();
	int err = choose_size(meter);

	for (int i = 0; i < 2 * SAMPLES && !err; i++)
		err = time_requests(meter, i % 2, meter->seconds,
				    &times[i % 2][i / 2]);
	offloaded = offloaded_bytes() - offloaded;
	err = err ?: verify(meter);
	if (err)
		return err;

	printf("%6zu KiB", meter->size >> 10);
	for (int back = 0; back < 2; back++) {
		double *sorted = times[back], median;

		qsort(sorted, SAMPLES, sizeof(*sorted), compare_doubles);
		median = sorted[SAMPLES / 2];
		spread = fmax(spread,
			      (sorted[SAMPLES - 1] - sorted[0]) / median);
		printf(" %10.3f", (double)meter->size / median / 1e6);
	}
	printf(" %6.0f%% %9.0f%%\n", 100 * spread,
	       100 * (double)offloaded / (double)meter->bytes);
	return 0;
}

static int allocate_and_measure(struct meter *meter)
{
	size_t largest = meter->route->largest;
	/* O_DIRECT needs aligned buffers. */
	u8 *buffers = aligned_alloc(SMALLEST, 3 * largest);
	int err;

	if (!buffers || sodium_init() < 0) {
		free(buffers);
		return lz_fail(-ENOMEM, "out of memory");
	}
	meter->plain = buffers;
	meter->ciphertext = buffers + largest;
	meter->returned = buffers + 2 * largest;
	err = measure(meter);
	free(buffers);
	return err;
}

static const struct route *find_route(const char *name)
{
	static const struct route *const routes[] = { &afalg_route, &disk_route,
						      &library_route, NULL };
	const struct route *const *route = routes;

	while (*route && strcmp((*route)->name, name) != 0)
		route++;
	return *route;
}

int main(int argc, char **argv)
{
	struct meter meter = { .route = argc == 5 ? find_route(argv[2]) :
						    NULL };
	int err;

	if (!meter.route) {
		fputs("usage: meter SECONDS afalg|disk|library TARGET CIPHER\n",
		      stderr);
		return EXIT_USAGE;
	}
	meter.seconds = strtod(argv[1], NULL);
	meter.cipher = argv[4];

	err = meter.route->open(argv[3], meter.cipher);
	if (err) {
		puts(lorenz_error());
		/* -EIO is a failed known-answer test, not an absent route. */
		return err == -EIO || meter.route == &disk_route ?
			       EXIT_FAILURE :
			       EXIT_UNAVAILABLE;
	}
	err = allocate_and_measure(&meter);
	if (err)
		puts(lorenz_error());
	meter.route->close();
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
