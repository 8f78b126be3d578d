/* SPDX-License-Identifier: GPL-2.0-only */
/* Arithmetic on sizes. */
#ifndef LAB_SIZES_H
#define LAB_SIZES_H

#include <stddef.h>

static inline size_t min_size(size_t a, size_t b)
{
	return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
	return a > b ? a : b;
}

static inline size_t divide_up(size_t a, size_t b)
{
	return (a + b - 1) / b;
}

#endif
