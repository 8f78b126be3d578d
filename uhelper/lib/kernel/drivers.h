/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The drivers that the module has registered. */
#ifndef LORENZ_DRIVERS_H
#define LORENZ_DRIVERS_H

#include <stdbool.h>
#include <stddef.h>

/* Four variants, each with two pooled drivers and at most six back ends. */
#define LZ_MAX_DRIVERS 32

struct lz_driver {
	char variant[16];
	char name[48];
	int priority;
	bool async;
	bool pooled; /* its requests may go to other CPUs and the helper */
};

/* Returns how many there are, by falling priority; 0 without the module. */
size_t lz_kernel_drivers(struct lz_driver drivers[LZ_MAX_DRIVERS]);

/* Finds the best driver of @variant that AF_ALG gives, or says why not. */
int lz_best_driver(struct lz_driver *best, const char *variant,
		   bool allow_pooled);

#endif
