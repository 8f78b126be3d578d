// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Times two engines on batches of segments, and finds where one overtakes. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "policy.h"

/* A tie is not worth the copies, and noise must not decide it. */
#define MARGIN 1.25

/* The search ends once it is within this fraction of the answer. */
#define PRECISION 8

/* A time is the best of several runs, unless they are too long to be noisy. */
#define RUNS 3
#define STEADY_SECONDS 0.02

/* The most Euler steps of a lane that are timed: two of a GPU's launches. */
#define TIMED_STEPS 49152

#define TIMED_STARTS 32

struct bench {
	const struct lz_contest *contest;
	u32 steps;
	size_t depth; /* how many bytes of each segment are timed */
	double deadline;
	struct lz_lane model;
	struct lz_lane *lanes;
	u8 *text;
};

static bool rival_wins(const struct lz_cost *cost)
{
	return cost->rival * MARGIN < cost->cpu;
}

int lz_search_threshold(u32 *threshold, lz_cost_fn *measure, void *context,
			u32 most)
{
	struct lz_cost cost = { .last = false };
	u32 lost = 0, won = 0;
	int err;

	/* Doubles the batch until the rival has won twice running. */
	for (u32 lanes = 1;; lanes = lanes < most / 2 ? 2 * lanes : most) {
		err = measure(context, lanes, &cost);
		if (err)
			return err;
		if (rival_wins(&cost) && won)
			break;
		won = rival_wins(&cost) ? lanes : 0;
		if (!won)
			lost = lanes;
		if (cost.last || lanes == most)
			break;
	}
	while (won && won - lost > 1 + won / PRECISION && !cost.last) {
		u32 middle = lost + (won - lost) / 2;

		err = measure(context, middle, &cost);
		if (err)
			return err;
		if (rival_wins(&cost))
			won = middle;
		else
			lost = middle;
	}
	*threshold = won ? won : LZ_NEVER;
	return 0;
}

static int time_lanes(double *best, struct bench *bench,
		      struct lorenz_engine *engine, u32 count, size_t len)
{
	*best = INFINITY;
	for (int run = 0; run < RUNS; run++) {
		double began;
		int err;

		for (size_t i = 0; i < count; i++) {
			bench->lanes[i] = bench->model;
			bench->lanes[i].dst = bench->text + i * len;
			bench->lanes[i].src = bench->lanes[i].dst;
			bench->lanes[i].len = len;
		}
		began = seconds_now();
		err = lz_engine_run_lanes(engine, bench->lanes, count,
					  bench->steps);
		if (err)
			return err;
		*best = fmin(*best, seconds_now() - began);
		if (run && *best > STEADY_SECONDS)
			break;
	}
	return 0;
}

/*
 * At many steps whole segments would take too long. Then two shorter lengths
 * give the cost of a byte, so that a call's fixed costs are counted only once.
 */
static int time_segments(double *seconds, struct bench *bench,
			 struct lorenz_engine *engine, u32 count)
{
	size_t deep = bench->depth, shallow = deep / 2;
	int err = time_lanes(seconds, bench, engine, count, deep);
	double less;

	if (err || deep == LZ_SEGMENT_SIZE)
		return err;
	err = time_lanes(&less, bench, engine, count, shallow);
	/* Noise can hide the difference, so no byte is taken to be free. */
	*seconds += fmax(*seconds - less, *seconds / 64) /
		    (double)(deep - shallow) * (double)(LZ_SEGMENT_SIZE - deep);
	return err;
}

static int time_batch(void *context, u32 lanes, struct lz_cost *cost)
{
	struct bench *bench = context;
	const struct lz_contest *contest = bench->contest;
	int err = time_segments(&cost->cpu, bench, contest->cpu, lanes) ?:
			  time_segments(&cost->rival, bench, contest->rival,
					lanes);

	if (err)
		return err;
	cost->rival += contest->call_toll + contest->lane_toll * lanes;
	cost->last = seconds_now() > bench->deadline;
	return 0;
}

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

int lz_measure_threshold(u32 *threshold, const struct lz_contest *contest)
{
	struct bench bench = {
		.contest = contest,
		/* Beyond these, both sides' times only grow in proportion. */
		.steps = MIN(contest->steps, LZ_FULL_STEPS),
		.deadline = seconds_now() + contest->patience,
	};
	double unused;
	int err;

	start_segments(&bench.model, 1, &unused);
	bench.depth = MIN(TIMED_STEPS / bench.steps, LZ_SEGMENT_SIZE);
	bench.lanes = calloc(contest->most_lanes, sizeof(*bench.lanes));
	bench.text = calloc(contest->most_lanes, bench.depth);
	if (bench.lanes && bench.text)
		err = lz_search_threshold(threshold, time_batch, &bench,
					  contest->most_lanes);
	else
		err = lz_fail(-ENOMEM, "out of memory");
	free(bench.lanes);
	free(bench.text);
	return err;
}
