/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* From how many lanes a GPU beats the CPU: one measure, for auto and lorenzd. */
#ifndef LORENZ_POLICY_H
#define LORENZ_POLICY_H

#include "engine.h"

/* The threshold of a rival that wins at no size. */
#define LZ_NEVER UINT32_MAX

/* Times are in seconds. */
struct lz_contest {
	struct lorenz_engine *cpu, *rival;
	u32 steps;
	u32 most_lanes;
	double call_toll, lane_toll; /* what it takes to reach the rival */
	double patience; /* after this long, no further size is tried */
};

/* The fewest segments in a call at which the rival clearly wins. */
int lz_measure_threshold(u32 *threshold, const struct lz_contest *contest);

/* How long one thread takes to make a lane of a segment. */
double lz_segment_start_seconds(void);

/* What a batch takes on either side, in any one unit. */
struct lz_cost {
	double cpu, rival;
	bool last; /* there is no time to try another size */
};

typedef int lz_cost_fn(void *context, u32 lanes, struct lz_cost *cost);

/* The search behind lz_measure_threshold(), among sizes up to @most. */
int lz_search_threshold(u32 *threshold, lz_cost_fn *measure, void *context,
			u32 most);

#endif
