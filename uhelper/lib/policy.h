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
	u32 most_lanes; /* a full batch of the rival's */
	double call_toll, lane_toll; /* what it takes to reach the rival */
	double rival_rate; /* measured: bytes a second in full batches */
};

/* From how many segments in a call the rival clearly wins. */
int lz_measure_threshold(u32 *threshold, struct lz_contest *contest);

/* How long @engine takes over one call of @count segments. */
int lz_time_segments(double *seconds, struct lorenz_engine *engine, u32 count,
		     u32 steps);

/* How long one thread takes to make a lane of a segment. */
double lz_segment_start_seconds(void);

#endif
