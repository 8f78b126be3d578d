// SPDX-License-Identifier: GPL-2.0-only
/* Runs a full batch on an engine and on the CPU, compares them, and times it. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "check.h"

/* At 3000 steps, a run is cut down to about this long on the slower side. */
#define RUN_SECONDS 0.25

/* A shortened lane keeps enough bytes to take two of a GPU's launches. */
#define LEAST_LANE_BYTES 16

/* The module's lanes cannot be shortened, so its run is allowed more time. */
#define MODULE_RUN_SECONDS 2.0

/* A cpu engine is timed with this many batches for each of its threads. */
#define CPU_BATCHES 8

/* The key and the IV are fixed, so that a reported fault can be repeated. */
static const u8 key_bytes[] = "lorenz check", zeros[LZ_IV_SIZE];

struct side {
	struct lorenz_engine *engine;
	struct lz_lane *lanes;
	u8 *text;
	double seconds; /* of its quicker run */
};

/* The module takes only whole messages, and returns no state. */
static bool takes_lanes(const struct side *side)
{
	return !side->engine->ops->sessions;
}

static int run_message(struct side *side, const struct segments *segments)
{
	struct lorenz_variant variant = { segments->key->steps, true };
	char name[LORENZ_NAME_SIZE];
	struct lorenz_stream *stream;
	int err;

	lorenz_variant_name(&variant, name);
	err = lorenz_stream_new(&stream, side->engine, name,
				segments->decrypt ? LORENZ_DECRYPT :
						    LORENZ_ENCRYPT,
				key_bytes, sizeof(key_bytes), zeros);
	if (!err)
		err = lorenz_stream_update(stream, side->text, side->text,
					   segments->count * LZ_SEGMENT_SIZE);
	lorenz_stream_free(stream);
	return err;
}

static int run_side(struct side *side, const struct examination *trial,
		    bool decrypt)
{
	struct lz_key key;
	struct segments segments = {
		&key, zeros, side->text, side->text, trial->lanes, decrypt,
	};
	double began;
	int err;

	lz_key_init(&key, LZ_SEGMENTED, trial->steps, key_bytes,
		    sizeof(key_bytes));
	randombytes_buf_deterministic(side->text,
				      trial->lanes * LZ_SEGMENT_SIZE, zeros);
	lz_segment_lanes(side->lanes, &segments, 0, trial->lanes);
	for (size_t i = 0; i < trial->lanes; i++)
		side->lanes[i].len = trial->lane_bytes;

	began = seconds_now();
	if (takes_lanes(side))
		err = lz_engine_run_lanes(side->engine, side->lanes,
					  trial->lanes, trial->steps);
	else
		err = run_message(side, &segments);
	side->seconds = fmin(side->seconds, seconds_now() - began);
	return err;
}

static bool lane_differs(const struct side *tested, const struct side *cpu,
			 size_t index)
{
	size_t at = index * LZ_SEGMENT_SIZE;

	if (takes_lanes(tested) &&
	    memcmp(&tested->lanes[index].state, &cpu->lanes[index].state,
		   sizeof(struct lz_state)) != 0)
		return true;
	return memcmp(tested->text + at, cpu->text + at, LZ_SEGMENT_SIZE) != 0;
}

static int compare_direction(struct side *tested, struct side *cpu,
			     const struct examination *trial, bool decrypt)
{
	int err = run_side(tested, trial, decrypt) ?:
			  run_side(cpu, trial, decrypt);
	size_t wrong = 0;

	for (size_t i = 0; i < trial->lanes && !err; i++)
		wrong += lane_differs(tested, cpu, i);
	if (!wrong)
		return err;
	return lz_fail(-EILSEQ,
		       "%zu of %zu lanes differ from the CPU's at %u steps",
		       wrong, trial->lanes, trial->steps);
}

static bool allocate(struct side *side, size_t lanes)
{
	side->seconds = INFINITY;
	side->lanes = calloc(lanes, sizeof(*side->lanes));
	side->text = calloc(lanes, LZ_SEGMENT_SIZE);
	return side->lanes && side->text;
}

static int compare(struct side *tested, struct side *cpu,
		   const struct examination *trial)
{
	bool allocated = allocate(tested, trial->lanes);
	int err;

	if (allocate(cpu, trial->lanes) && allocated)
		err = compare_direction(tested, cpu, trial, false) ?:
			      compare_direction(tested, cpu, trial, true);
	else
		err = lz_fail(-ENOMEM, "out of memory");
	free(tested->lanes);
	free(tested->text);
	free(cpu->lanes);
	free(cpu->text);
	return err;
}

/* A GPU keeps all its lanes, so that every multiprocessor is tried. */
static void shorten(struct examination *trial, const struct side *tested,
		    const struct side *cpu, const struct examination *before)
{
	double seconds = fmax(tested->seconds, cpu->seconds) * trial->steps /
			 before->steps;
	double allowed = takes_lanes(tested) ? RUN_SECONDS : MODULE_RUN_SECONDS;
	double share = fmin(allowed / seconds, 1);

	if (takes_lanes(tested))
		trial->lane_bytes = (size_t)fmax(share * LZ_SEGMENT_SIZE,
						 LEAST_LANE_BYTES);
	else
		trial->lanes = (size_t)ceil(share * (double)trial->lanes);
}

static int time_cpu(struct examination *trial, struct lorenz_engine *engine)
{
	u32 lanes = CPU_BATCHES * engine->width;
	double seconds;
	int err = lz_time_segments(&seconds, engine, lanes, trial->steps);

	if (!err)
		trial->rate = (double)lanes * LZ_SEGMENT_SIZE / seconds;
	return err;
}

/* A GPU is timed by the same measurement on which the auto engine decides. */
static int time_gpu(struct examination *trial, struct lorenz_engine *gpu,
		    struct lorenz_engine *cpu)
{
	struct lz_contest contest = {
		.cpu = cpu,
		.rival = gpu,
		.steps = trial->steps,
		.most_lanes = gpu->width,
		.lane_toll = lz_segment_start_seconds(),
	};
	int err = lz_measure_threshold(&trial->threshold, &contest);

	trial->rate = contest.rival_rate;
	return err;
}

int examine(struct examination results[EXAMINATIONS],
	    struct lorenz_engine *engine, bool is_cpu)
{
	struct side tested = { engine }, cpu = { NULL };
	/* The CPU is compared with its own back end that needs no FPU. */
	int err = lz_engine_open(&cpu.engine, is_cpu ? "cpu:generic" : "cpu",
				 0);

	for (int i = 0; i < EXAMINATIONS && !err; i++) {
		struct examination *trial = &results[i];

		*trial = (struct examination){
			.steps = i ? LZ_FULL_STEPS : LZ_REDUCED_STEPS,
			.lanes = engine->width,
			.lane_bytes = LZ_SEGMENT_SIZE,
			.threshold = LZ_NEVER,
		};
		if (i)
			shorten(trial, &tested, &cpu, &results[0]);
		err = compare(&tested, &cpu, trial);
		if (err)
			break;
		if (is_cpu)
			err = time_cpu(trial, engine);
		else if (takes_lanes(&tested))
			err = time_gpu(trial, engine, cpu.engine);
		else
			trial->rate = (double)trial->lanes * LZ_SEGMENT_SIZE /
				      tested.seconds;
	}
	lorenz_engine_close(cpu.engine);
	return err;
}
