/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Back ends, and the one primitive: advance many independent lanes. */
#ifndef LZ_BACKEND_H
#define LZ_BACKEND_H

#include "lane.h"

/* No back end advances more lanes at once. */
#define LZ_MAX_LANES 32

/* Budgets count nanoseconds, as estimated for a current 3 GHz core. */
#define LZ_UNBOUNDED (~0ULL)

/*
 * The scratch is working memory, too large and too aligned for a kernel stack.
 * It carries nothing from one call to the next, but is left holding secrets:
 * wipe it.
 */
struct lz_scratch {
	struct lz_lane *group[LZ_MAX_LANES];
	u8 vectors[5376] __attribute__((__aligned__(64)));
};

/**
 * struct lz_backend - one way to advance lanes; all give the same bits
 * @name: as in a driver's name
 * @width: how many lanes fill it
 * @min_lanes: with fewer, @narrower is quicker
 * @narrower: runs wherever this one does
 * @step_ns: about the time of one Euler step of a full group, for budgets
 * @advance: takes @bytes bytes off each of the first @count lanes in the
 *	scratch's group. It updates their states, but not pointers or lengths.
 */
struct lz_backend {
	const char *name;
	unsigned int width;
	unsigned int min_lanes;
	const struct lz_backend *narrower;
	unsigned int step_ns;
	void (*advance)(struct lz_scratch *scratch, unsigned int count,
			u32 steps, size_t bytes);
};

/*
 * Only the first leaves the FPU alone. The others need it in its default state,
 * and the host checks that the CPU has their instructions.
 */
extern const struct lz_backend lz_backend_generic;
extern const struct lz_backend lz_backend_scalar;
extern const struct lz_backend lz_backend_sse2;
extern const struct lz_backend lz_backend_avx2;
extern const struct lz_backend lz_backend_avx512;
extern const struct lz_backend lz_backend_neon;

/**
 * lz_advance() - work on lanes until all are finished or the budget is spent
 * @backend: the widest back end to use
 * @scratch: working memory
 * @lanes: of any keys, directions and lengths, empty ones included
 * @count: their number
 * @steps: Euler steps per byte
 * @budget: in nanoseconds; however small, every call makes progress
 *
 * Return: the index of the first unfinished lane, or @count.
 */
size_t lz_advance(const struct lz_backend *backend, struct lz_scratch *scratch,
		  struct lz_lane *lanes, size_t count, u32 steps, u64 budget);

#endif
