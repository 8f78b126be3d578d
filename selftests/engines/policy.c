// SPDX-License-Identifier: GPL-2.0-only
/* The choice between CPU and GPU, on made-up machines in simulated time. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "daemon/daemon.h"
#include "engine.h"
#include "job.h"
#include "ktap.h"
#include "model.h"

#define CALL_LANES 16384
#define CPU_LANES 256

/* A call takes a fixed time, and a time for each step of @width lanes. */
struct speed {
	double call, step;
	size_t width;
};

static struct speed cpu, gpu;
static unsigned long gpu_calls;
static int gpu_error;

LINKED(wrap, lz_engine_run_lanes);
LINKED(real, lz_engine_run_lanes);
LINKED(wrap, lz_cpu_open);
LINKED(real, lz_cpu_open);

/* The made-up CPU has the same width whatever vectors the real one has. */
int wrap_lz_cpu_open(struct lorenz_engine **engine, const char *name,
		     unsigned int threads)
{
	if (real_lz_cpu_open(engine, name, 1))
		abort();
	(*engine)->width = CPU_LANES;
	return 0;
}

static double seconds_for(const struct speed *speed, size_t count, size_t len,
			  u32 steps)
{
	return speed->call + fmax((double)count / (double)speed->width, 1) *
				     (double)len * steps * speed->step;
}

/* Only the known answers, whose output lies apart, are really worked out. */
int wrap_lz_engine_run_lanes(struct lorenz_engine *engine,
			     struct lz_lane *lanes, size_t count, u32 steps)
{
	bool on_gpu = !strcmp(engine->device, MODEL_NAME);

	if (lanes->src != lanes->dst)
		return real_lz_engine_run_lanes(engine, lanes, count, steps);
	gpu_calls += on_gpu;
	model.now += seconds_for(on_gpu ? &gpu : &cpu, count, lanes->len,
				 steps);
	return on_gpu ? gpu_error : 0;
}

/* A CPU, and a GPU that is @ratio times as fast once it is full. */
static struct lorenz_engine *open_machine(double ratio)
{
	struct lorenz_engine *engine;

	model = (struct model){ .multiprocessors = CALL_LANES / 256,
				.start_seconds = 0.5 };
	engine = must_open("cpu");
	cpu.width = engine->width;
	cpu.step = lz_cpu_seconds(engine, cpu.width, 1);
	lorenz_engine_close(engine);

	gpu.call = 1e-4;
	gpu.width = 16 * cpu.width;
	gpu.step = cpu.step * (double)gpu.width / (double)cpu.width / ratio;
	gpu_calls = 0;
	return must_open("auto");
}

/* Returns whether the GPU got the call. The first lane has @first_len bytes. */
static bool call(struct lorenz_engine *engine, size_t count, size_t first_len,
		 u32 steps)
{
	static struct lz_lane lanes[CALL_LANES];
	unsigned long before = gpu_calls;

	for (size_t i = lanes[1].len ? CALL_LANES : 1; i < CALL_LANES; i++)
		lanes[i].len = LZ_SEGMENT_SIZE;
	lanes[0].len = first_len;
	if (engine->ops->run_lanes(engine, lanes, count, steps))
		abort();
	return gpu_calls > before;
}

/* Gives auto's time over cpu's: at its worst, and after a minute's work. */
static void race(double ratio, u32 steps, double *worst, double *last)
{
	struct lorenz_engine *engine = open_machine(ratio);
	double each = seconds_for(&cpu, CALL_LANES, LZ_SEGMENT_SIZE, steps);

	*worst = 0;
	*last = 0;
	for (int calls = 1; calls * each < 60; calls++) {
		call(engine, CALL_LANES, LZ_SEGMENT_SIZE, steps);
		*last = model.now / (calls * each);
		*worst = fmax(*worst, *last);
	}
	lorenz_engine_close(engine);
}

static void test_races(u32 steps)
{
	double worst, last;

	race(0.5, steps, &worst, &last);
	ktap_test(worst < 1.15 && last < 1.03,
		  "%u steps: a slower GPU costs only its start and measurement",
		  steps);
	race(8, steps, &worst, &last);
	ktap_test(worst < 1.15 && last < 0.35, "%u steps: a faster one is used",
		  steps);
}

static void test_small_work(void)
{
	struct lorenz_engine *engine = open_machine(8);

	while (model.now < 5)
		call(engine, CALL_LANES, LZ_SEGMENT_SIZE, LZ_FULL_STEPS);
	ktap_test(!model.cuda_starts &&
			  !lz_auto_plan(engine, MIB, LZ_REDUCED_STEPS),
		  "no GPU is started for a few seconds' work");
	call(engine, 1, 1000 * MIB, LZ_FULL_STEPS);
	call(engine, CALL_LANES, 1000 * MIB, LZ_FULL_STEPS);
	ktap_test(!model.cuda_starts,
		  "nor for one long lane, alone or in company");

	ktap_test(lz_auto_plan(engine, 1000 * MIB, LZ_FULL_STEPS) &&
			  lorenz_engine_width(engine) == CALL_LANES &&
			  strstr(lorenz_engine_device(engine), MODEL_NAME),
		  "a large plan starts it at once");
	ktap_test(call(engine, 4 * cpu.width, LZ_SEGMENT_SIZE, LZ_FULL_STEPS) &&
			  !call(engine, 2 * cpu.width, LZ_SEGMENT_SIZE,
				LZ_FULL_STEPS),
		  "it then gets the calls that it runs faster, and no others");
	ktap_test(!call(engine, CALL_LANES, LZ_SEGMENT_SIZE, LZ_REDUCED_STEPS),
		  "another step count needs its own measurement");
	lorenz_engine_close(engine);
}

static void complain(void *messages, const char *message)
{
	++*(unsigned int *)messages;
}

static void test_absent_gpu(void)
{
	struct lorenz_engine *engine = open_machine(8);
	unsigned int messages = 0;

	model.cuda_error = -ENODEV;
	lorenz_engine_set_log(engine, complain, &messages);
	lz_fail(0, "the caller's");
	ktap_test(!lz_auto_plan(engine, 1000 * MIB, LZ_FULL_STEPS) &&
			  !lz_auto_plan(engine, 100000 * MIB, 100) &&
			  model.cuda_starts == 1 && !messages &&
			  !strcmp(lorenz_error(), "the caller's"),
		  "an absent GPU is looked for once, and in silence");
	lorenz_engine_close(engine);
}

/*
 * The GPU does a call at 3000 steps, and is then caught while it is timed at
 * 100.
 */
static void test_caught_while_measured(void)
{
	struct lorenz_engine *engine = open_machine(8);
	static struct lz_lane lanes[CALL_LANES];
	bool passed = lz_auto_plan(engine, 1000 * MIB, LZ_FULL_STEPS) &&
		      call(engine, CALL_LANES, LZ_SEGMENT_SIZE, LZ_FULL_STEPS);

	for (size_t i = 0; i < CALL_LANES; i++)
		lanes[i].len = 100 * MIB;
	gpu_error = -EILSEQ;
	ktap_test(passed && engine->ops->run_lanes(engine, lanes, CALL_LANES,
						   100) == -EILSEQ,
		  "a GPU that is caught in a later measurement fails the call");
	gpu_error = 0;
	lorenz_engine_close(engine);
}

/* The cards of Documentation/gpu.rst's model, against cores of 1 MB/s each. */
static const struct card {
	const char *name;
	unsigned int multiprocessors, fp64_units;
	double ghz;
	unsigned int cores;
	bool wins;
} cards[] = {
	{ "a T4 at its base clock", 40, 2, 0.585, 1, true },
	{ "an L4 at its base clock", 58, 2, 0.795, 2, true },
	{ "an A10 at its base clock", 72, 2, 0.885, 2, true },
	{ "an RTX 4090", 128, 2, 2.52, 10, true },
	{ "an A100", 108, 32, 1.41, 64, true },
	{ "a T4 at its boost clock", 40, 2, 1.59, 4, false },
};

static bool gpu_clearly_wins(size_t lanes)
{
	return 1.25 * seconds_for(&gpu, lanes, LZ_SEGMENT_SIZE,
				  LZ_FULL_STEPS) <=
	       seconds_for(&cpu, lanes, LZ_SEGMENT_SIZE, LZ_FULL_STEPS);
}

/* Four jobs take at most a third of the module's 10 s, and not much less. */
static bool daemon_is_on_time(struct lorenz_engine *engine)
{
	double seconds;
	u32 bytes = 0;

	crossover_job_size(&bytes, engine, 4, 10000);
	seconds = seconds_for(&gpu, 4 * bytes / LZ_SEGMENT_SIZE,
			      LZ_SEGMENT_SIZE, LZ_FULL_STEPS);
	return seconds < 3.34 &&
	       (seconds > 3 || bytes == LORENZ_NL_MAX_JOB_BYTES);
}

static void test_card(const struct card *card)
{
	bool weak = card->fp64_units == 2, passed;
	struct lz_contest contest = {
		.steps = LZ_FULL_STEPS,
		.most_lanes = 256 * card->multiprocessors,
	};
	u32 found = 0, best = 1;

	model = (struct model){ .multiprocessors = card->multiprocessors };
	contest.rival = must_open("cuda");
	contest.cpu = must_open("cpu");
	contest.cpu->width = cpu.width = 32UL * card->cores;
	cpu.step = 32e-6 / LZ_FULL_STEPS;
	gpu = (struct speed){
		.call = 50e-6,
		.step = 9 * (weak ? 16 : 4) / card->ghz * 1e-9,
		.width = (weak ? 32UL : 128UL) * card->multiprocessors,
	};
	passed = !lz_measure_threshold(&found, &contest) && model.now < 0.5;
	while (card->wins && !gpu_clearly_wins(best))
		best++;
	if (card->wins)
		passed &= gpu_clearly_wins(found) && found < 4 * best;
	else
		passed &= found == LZ_NEVER;
	if (!ktap_test(passed, "%s, against %u cores, is %s within 0.5 s",
		       card->name, card->cores,
		       card->wins ? "chosen" : "dismissed"))
		ktap_note("%u lanes, not %u, in %.2f s", found, best,
			  model.now);
	ktap_test(daemon_is_on_time(contest.rival),
		  "lorenzd takes what that card can do in time");
	lorenz_engine_close(contest.cpu);
	lorenz_engine_close(contest.rival);
}

/* Scaling the time of a few bytes would count this launch 32 times. */
static void test_fixed_cost(void)
{
	struct lz_contest contest = {
		.steps = LZ_FULL_STEPS,
		.most_lanes = CALL_LANES,
	};
	double break_even;
	u32 found = 0;

	lorenz_engine_close(open_machine(8));
	gpu.call = 100 * gpu.step * LZ_FULL_STEPS;
	break_even = 1.25 *
		     seconds_for(&gpu, 1, LZ_SEGMENT_SIZE, contest.steps) /
		     seconds_for(&cpu, 1, LZ_SEGMENT_SIZE, contest.steps) *
		     (double)cpu.width;
	contest.cpu = must_open("cpu");
	contest.rival = must_open("cuda");
	lz_measure_threshold(&found, &contest);
	if (!ktap_test(found >= break_even && found < 1.15 * break_even,
		       "a call's fixed cost is counted once"))
		ktap_note("%u lanes, not %.0f", found, break_even);

	contest.lane_toll = seconds_for(&cpu, cpu.width, LZ_SEGMENT_SIZE,
					contest.steps) /
			    (double)cpu.width;
	lz_measure_threshold(&found, &contest);
	ktap_test(found == LZ_NEVER, "so is the cost of the way there");
	lorenz_engine_close(contest.cpu);
	lorenz_engine_close(contest.rival);
}

static void test_variable(void)
{
	static const char *const bad[] = { "0", "-1", "1k", " 1",
					   "4294967296" };
	struct lorenz_engine *engine;
	bool passed = true;

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		setenv("LORENZ_GPU_THRESHOLD", bad[i], 1);
		passed &= lorenz_engine_open(&engine, "auto", 0) == -EINVAL &&
			  strstr(lorenz_error(), "LORENZ_GPU_THRESHOLD takes");
	}
	setenv("LORENZ_GPU_THRESHOLD", "100", 1);
	engine = open_machine(0.5);
	ktap_test(passed && !call(engine, 99, LZ_SEGMENT_SIZE, 16) &&
			  !model.cuda_starts &&
			  call(engine, 100, LZ_SEGMENT_SIZE, 16),
		  "LORENZ_GPU_THRESHOLD takes the measurement's place");
	lorenz_engine_close(engine);
}

int main(void)
{
	unsetenv("LORENZ_GPU_THRESHOLD");
	test_races(LZ_FULL_STEPS);
	test_races(100);
	test_small_work();
	test_absent_gpu();
	test_caught_while_measured();
	for (size_t i = 0; i < ARRAY_SIZE(cards); i++)
		test_card(&cards[i]);
	test_fixed_cost();
	test_variable();
	return ktap_finish();
}
