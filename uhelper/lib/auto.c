// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The auto engine. It is the cpu engine until it has been given enough work to
 * hide the cost of starting a GPU and measuring it. From then on the GPU gets the
 * calls that it was measured to run faster, until it fails.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"

/* A GPU is measured only after the CPU has had so many seconds of work. */
#define ENOUGH_WORK 10.0

/* Step counts within a factor of two share a verdict. */
#define OCTAVES 12
_Static_assert(LZ_FULL_STEPS >> OCTAVES == 0, "each has its place");

struct verdict {
	double work; /* CPU seconds so far that a GPU might have taken */
	u32 threshold; /* 0 until it is measured */
};

struct auto_engine {
	struct lorenz_engine engine;
	struct lorenz_engine *cpu, *gpu;
	bool gpu_tried;
	bool gpu_used; /* callers may hold its output */
	u32 given_threshold; /* 0 if the user has left it to be measured */
	struct verdict verdicts[OCTAVES];
	char both_devices[sizeof(((struct lorenz_engine *)0)->device)];
};

/*
 * A GPU that has failed once is not worth another wait or risk. Returns 0 if the
 * CPU can take over, which it cannot once callers may hold wrong bytes.
 */
static int give_up_gpu(struct auto_engine *both, int err)
{
	struct lorenz_engine *engine = &both->engine;
	char message[sizeof(struct lz_error) + 64];

	if (err == -EILSEQ && both->gpu_used)
		return err;
	snprintf(message, sizeof(message),
		 "the GPU failed, so the CPU takes over: %s", lorenz_error());
	if (engine->log)
		engine->log(engine->log_context, message);
	engine->alias = NULL;
	engine->width = both->cpu->width;
	lorenz_engine_close(both->gpu);
	both->gpu = NULL;
	return 0;
}

static void start_gpu(struct auto_engine *both)
{
	int err = lz_any_gpu_open(&both->gpu);

	both->gpu_tried = true;
	if (err && err != -ENODEV)
		give_up_gpu(both, err);
	if (err)
		return;
	lorenz_engine_set_log(both->gpu, both->engine.log,
			      both->engine.log_context);
	snprintf(both->both_devices, sizeof(both->both_devices),
		 "%.100s and %.16s", both->gpu->device, both->cpu->device);
}

static int measure_threshold(struct auto_engine *both, u32 *threshold,
			     u32 steps)
{
	struct lz_contest contest = {
		.cpu = both->cpu,
		.rival = both->gpu,
		.steps = steps,
		.most_lanes = both->gpu->width,
		/*
		 * For a GPU one thread starts all segments; the CPU's threads
		 * share that.
		 */
		.lane_toll = lz_segment_start_seconds(),
	};
	int err = lz_measure_threshold(threshold, &contest);

	return err ? give_up_gpu(both, err) : 0;
}

static int find_threshold(struct auto_engine *both, u32 *threshold, u32 steps)
{
	int err = 0;

	if (!both->gpu_tried)
		start_gpu(both);
	*threshold = both->given_threshold ?: LZ_NEVER;
	if (both->gpu && !both->given_threshold)
		err = measure_threshold(both, threshold, steps);
	if (!err && both->gpu && *threshold != LZ_NEVER) {
		both->engine.alias = both->both_devices;
		both->engine.width = both->gpu->width;
	}
	return err;
}

/*
 * Returns 1 if the GPU should take @bytes in @lanes lanes that are equally
 * long, and 0 if not. Fails if measuring it shows its earlier output to be
 * suspect.
 */
static int suits_gpu(struct auto_engine *both, u64 bytes, u64 lanes, u32 steps)
{
	unsigned int octave = 31 - __builtin_clz(MIN(steps, LZ_FULL_STEPS));
	struct verdict *verdict = &both->verdicts[octave];

	/* One lane is slower on a GPU, so a CPU that is not full always wins. */
	if (lz_engine_inherited(&both->engine) ||
	    lanes < (both->given_threshold ?: both->cpu->width))
		return 0;
	if (!verdict->threshold) {
		int err;

		verdict->work += lz_cpu_seconds(both->cpu, bytes, steps);
		if (verdict->work < ENOUGH_WORK && !both->given_threshold)
			return 0;
		err = find_threshold(both, &verdict->threshold, steps);
		if (err)
			return err;
	}
	return both->gpu && verdict->threshold != LZ_NEVER &&
	       lanes >= verdict->threshold;
}

bool lz_auto_plan(struct lorenz_engine *engine, u64 bytes, u32 steps)
{
	struct auto_engine *both = (struct auto_engine *)engine;
	u64 lanes = bytes / LZ_SEGMENT_SIZE;

	return lz_keep_error_unless_failed(
		       suits_gpu(both, bytes, lanes, steps)) > 0;
}

/*
 * A call lasts as long as its longest lane, and was measured on segments. So it
 * counts as the number of lanes of the greater length that its bytes would make.
 */
static int lanes_suit_gpu(struct auto_engine *both, const struct lz_lane *lanes,
			  size_t count, u32 steps)
{
	u64 bytes = 0, longest = LZ_SEGMENT_SIZE;

	for (size_t i = 0; i < count; i++) {
		bytes += lanes[i].len;
		longest = MAX(longest, lanes[i].len);
	}
	return suits_gpu(both, bytes, bytes / longest, steps);
}

static int auto_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			  size_t count, u32 steps)
{
	struct auto_engine *both = (struct auto_engine *)engine;
	int suits = lanes_suit_gpu(both, lanes, count, steps);

	if (suits < 0)
		return suits;
	if (suits) {
		int err = lz_engine_run_lanes(both->gpu, lanes, count, steps);

		both->gpu_used = true;
		if (!err || give_up_gpu(both, err))
			return err;
	}
	/* A GPU that has failed leaves each lane after its last checked byte. */
	return lz_engine_run_lanes(both->cpu, lanes, count, steps);
}

static int auto_run_segments(struct lorenz_engine *engine,
			     const struct segments *segments)
{
	struct auto_engine *both = (struct auto_engine *)engine;
	int suits = suits_gpu(both, segments->count * LZ_SEGMENT_SIZE,
			      segments->count, segments->key->steps);

	if (suits < 0)
		return suits;
	return suits ? lz_run_segments_as_lanes(engine, segments) :
		       lz_engine_run_segments(both->cpu, segments);
}

static void auto_close(struct lorenz_engine *engine)
{
	struct auto_engine *both = (struct auto_engine *)engine;

	lorenz_engine_close(both->cpu);
	/* At a fork, another thread may have been opening or closing the GPU. */
	if (!lz_engine_inherited(engine))
		lorenz_engine_close(both->gpu);
	free(both);
}

static const struct engine_ops auto_ops = {
	.run_lanes = auto_run_lanes,
	.run_segments = auto_run_segments,
	.close = auto_close,
};

int lz_auto_open(struct lorenz_engine **engine, unsigned int threads)
{
	struct auto_engine *both = calloc(1, sizeof(*both));
	u32 grace_ms;
	int err;

	if (!both)
		return lz_fail(-ENOMEM, "out of memory");
	err = lz_read_variable(&both->given_threshold, "LORENZ_GPU_THRESHOLD");
	/* A bad LORENZ_GPU_GRACE_MS would later pass for a failing GPU. */
	if (!err)
		err = lz_read_variable(&grace_ms, LZ_GRACE_VARIABLE);
	if (!err)
		err = lz_cpu_open(&both->cpu, NULL, threads);
	if (!err)
		err = lz_engine_admit(&both->cpu);
	if (err) {
		free(both);
		return err;
	}
	lz_engine_init(&both->engine);
	both->engine.ops = &auto_ops;
	both->engine.width = both->cpu->width;
	memcpy(both->engine.device, both->cpu->device,
	       sizeof(both->engine.device));
	*engine = &both->engine;
	return 0;
}
