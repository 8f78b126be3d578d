// SPDX-License-Identifier: GPL-2.0-only
/*
 * Measures from which batch size offloading pays, and up to which it is on
 * time.
 *
 * The daemon's engine pays for the trip over netlink, and the cpu engine stands
 * in for the kernel: on the module's back end and all cores, that is the same
 * code.
 */
#include <math.h>
#include <stdio.h>
#include <sys/param.h>

#include "daemon.h"

#define RUNS 3

/*
 * All the jobs in flight may take this share of the time-out. A job can wait for
 * one such round before its own, and the rest is for a GPU that slows down.
 */
#define TIMEOUT_SHARE (1.0 / 3)

/*
 * A job takes a call to announce it, one to end its input and one for its
 * result.
 */
#define CALLS_PER_JOB 3

/* Text is copied or wiped four times on its way out, and four on its way back. */
#define COPIES 8

static int time_transport(struct lz_contest *contest, struct lz_netlink *nl,
			  struct lz_status *status)
{
	double messages_per_lane =
		(double)(sizeof(struct lorenz_nl_lane) + LZ_SEGMENT_SIZE) /
		LORENZ_NL_MAX_MESSAGE;
	double call = INFINITY, copy = INFINITY;

	for (int run = 0; run < RUNS; run++) {
		double began = seconds_now();
		int err = lz_netlink_status(nl, status);

		if (err)
			return err;
		call = fmin(call, seconds_now() - began);

		began = seconds_now();
		memcpy(nl->request, nl->received, LORENZ_NL_MAX_MESSAGE);
		copy = fmin(copy, seconds_now() - began);
	}
	contest->call_toll = CALLS_PER_JOB * call;
	contest->lane_toll = messages_per_lane * (2 * call + COPIES * copy);
	return 0;
}

static int open_stand_in(struct lorenz_engine **engine, const char *backend)
{
	char name[sizeof("cpu:") + LORENZ_NL_NAME_SIZE];

	snprintf(name, sizeof(name), "cpu:%s", backend);
	/* A newer module may have a back end that this library lacks. */
	return lorenz_engine_open(engine, name, 0) ?
		       lorenz_engine_open(engine, "cpu", 0) :
		       0;
}

/* Finds the fewest lanes, up to @most, at which @engine beats the module. */
static int settle_threshold(u32 *threshold, struct lorenz_engine *engine,
			    struct lz_netlink *nl, u32 steps, u32 most)
{
	struct lz_contest contest = {
		.rival = engine,
		.steps = steps,
		.most_lanes = MIN(most, engine->width),
	};
	struct lz_status status;
	int err = time_transport(&contest, nl, &status);

	if (!err)
		err = open_stand_in(&contest.cpu, status.backend);
	if (!err)
		err = lz_measure_threshold(threshold, &contest);
	lorenz_engine_close(contest.cpu);
	if (err)
		return err;
	if (*threshold == LZ_THRESHOLD_NEVER)
		log_line(
			"measured at %u steps: the kernel is as fast, so nothing is offloaded; --threshold overrides this",
			steps);
	else
		log_line("measured at %u steps: offloading pays from %u lanes",
			 steps, *threshold);
	return 0;
}

int crossover_job_size(u32 *bytes, struct lorenz_engine *engine, u32 jobs,
		       u32 timeout_ms)
{
	u32 lanes = MIN(engine->width, LORENZ_NL_MAX_JOB_LANES);
	double seconds, affordable;
	int err = lz_time_segments(&seconds, engine, lanes, LZ_FULL_STEPS);

	if (err)
		return err;
	affordable = TIMEOUT_SHARE * timeout_ms * 1e-3 / jobs / seconds *
		     lanes * LZ_SEGMENT_SIZE;
	*bytes = (u32)fmin(affordable, LORENZ_NL_MAX_JOB_BYTES);
	*bytes = MAX(*bytes / LORENZ_NL_MAX_LANE_BYTES, 1) *
		 LORENZ_NL_MAX_LANE_BYTES;
	return 0;
}

static int settle_job_size(struct options *options,
			   struct lorenz_engine *engine, struct lz_netlink *nl)
{
	struct lz_status status;
	int err = lz_netlink_status(nl, &status);

	if (!err)
		err = crossover_job_size(&options->job_bytes, engine,
					 options->jobs,
					 options->timeout_ms ?:
							       status.timeout_ms);
	if (!err)
		log_line("measured: jobs of up to %u bytes end in time",
			 options->job_bytes);
	return err;
}

int crossover_settle(struct options *options, struct lorenz_engine *engine,
		     struct lz_netlink *nl)
{
	int err = options->job_bytes ? 0 : settle_job_size(options, engine, nl);
	u32 most = options_job_lanes(options);

	if (!err && !options->threshold)
		err = settle_threshold(&options->threshold, engine, nl,
				       LZ_FULL_STEPS, most);
	if (!err && !options->threshold16)
		err = settle_threshold(&options->threshold16, engine, nl,
				       LZ_REDUCED_STEPS, most);
	return err;
}
