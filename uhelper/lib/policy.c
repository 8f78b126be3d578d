// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Times two engines on batches of segments, and finds where one overtakes. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"

/* A rival must win by this factor, so that neither copies nor noise undo it. */
#define MARGIN 1.25

/* The CPU is timed with so many batches for each of its threads. */
#define CPU_BATCHES 8

/* A time is the best of several runs, unless they are too long to be noisy. */
#define RUNS 3
#define STEADY_SECONDS 0.02

/* At most so many Euler steps of a lane are timed: two of a GPU's launches. */
#define TIMED_STEPS 49152

#define TIMED_STARTS 32

/* A bench has one engine, and room for a call's lanes. */
struct bench {
	struct lorenz_engine *engine;
	u32 count, steps;
	struct lz_lane model;
	struct lz_lane *lanes;
	u8 *text;
};

/* No engine's time depends much on the state, so any key will do. */
static void start_segments(struct lz_lane *lanes, size_t count, double *seconds)
{
	static u8 text[TIMED_STARTS * LZ_SEGMENT_SIZE];
	static const u8 zeros[LZ_IV_SIZE];
	struct lz_key key;
	struct segments segments = { &key, zeros, text, text, count };

	lz_key_init(&key, LZ_SEGMENTED, LZ_FULL_STEPS, zeros, sizeof(zeros));
	*seconds = seconds_now();
	lz_segment_lanes(lanes, &segments, 0, count);
	*seconds = seconds_now() - *seconds;
}

double lz_segment_start_seconds(void)
{
	struct lz_lane lanes[TIMED_STARTS];
	double best = INFINITY, seconds;

	for (int run = 0; run < RUNS; run++) {
		start_segments(lanes, TIMED_STARTS, &seconds);
		best = fmin(best, seconds);
	}
	return best / TIMED_STARTS;
}

static int time_lanes(double *best, struct bench *bench, size_t len)
{
	*best = INFINITY;
	for (int run = 0; run < RUNS; run++) {
		double began;
		int err;

		for (size_t i = 0; i < bench->count; i++) {
			bench->lanes[i] = bench->model;
			bench->lanes[i].dst = bench->text + i * len;
			bench->lanes[i].src = bench->lanes[i].dst;
			bench->lanes[i].len = len;
		}
		began = seconds_now();
		err = lz_engine_run_lanes(bench->engine, bench->lanes,
					  bench->count, bench->steps);
		if (err)
			return err;
		*best = fmin(*best, seconds_now() - began);
		if (run && *best > STEADY_SECONDS)
			break;
	}
	return 0;
}

/*
 * At many steps whole segments would take too long. Lanes of one byte and of
 * @depth then give the cost of a byte, so that a call's fixed costs count only
 * once. The shorter run is so much shorter that its noise matters little.
 */
static int time_by_length(double *seconds, struct bench *bench, size_t depth)
{
	int err = time_lanes(seconds, bench, depth);
	double one_byte;

	if (err || depth == LZ_SEGMENT_SIZE)
		return err;
	err = time_lanes(&one_byte, bench, 1);
	/* If noise hides the difference, all the time counts as the bytes'. */
	if (one_byte >= *seconds)
		one_byte = *seconds / (double)depth;
	*seconds += (*seconds - one_byte) / (double)(depth - 1) *
		    (double)(LZ_SEGMENT_SIZE - depth);
	return err;
}

int lz_time_segments(double *seconds, struct lorenz_engine *engine, u32 count,
		     u32 steps)
{
	struct bench bench = { engine, count, steps };
	size_t depth = MIN(TIMED_STEPS / steps, LZ_SEGMENT_SIZE);
	int err;

	start_segments(&bench.model, 1, seconds);
	bench.lanes = calloc(count, sizeof(*bench.lanes));
	bench.text = calloc(count, depth);
	if (bench.lanes && bench.text)
		err = time_by_length(seconds, &bench, depth);
	else
		err = lz_fail(-ENOMEM, "out of memory");
	free(bench.lanes);
	free(bench.text);
	return err;
}

/*
 * The CPU's time is in proportion to the lanes. A GPU's is flat until its units
 * are all busy, and then rises, so it stays under the straight line from one lane
 * to a full batch. The threshold is where that line, with the margin, crosses
 * the CPU's.
 */
int lz_measure_threshold(u32 *threshold, struct lz_contest *contest)
{
	/* Beyond these steps, both sides' times only grow in proportion. */
	u32 steps = MIN(contest->steps, LZ_FULL_STEPS);
	u32 most = contest->most_lanes;
	u32 cpu_lanes = MIN(most, CPU_BATCHES * contest->cpu->width);
	double full, one, cpu, lag_at_one, lead_when_full;
	int err = lz_time_segments(&full, contest->rival, most, steps)	   ?:
			  lz_time_segments(&one, contest->rival, 1, steps) ?:
			  lz_time_segments(&cpu, contest->cpu, cpu_lanes,
					   steps);

	if (err)
		return err;
	full += contest->call_toll + contest->lane_toll * most;
	one += contest->call_toll + contest->lane_toll;
	contest->rival_rate = (double)most * LZ_SEGMENT_SIZE / full;

	lag_at_one = fmax(MARGIN * one - cpu / cpu_lanes, 0);
	lead_when_full = cpu / cpu_lanes * most - MARGIN * full;
	if (lead_when_full <= 0)
		*threshold = LZ_NEVER;
	else
		*threshold = 1 + (u32)ceil((most - 1) * lag_at_one /
					   (lag_at_one + lead_when_full));
	return 0;
}
