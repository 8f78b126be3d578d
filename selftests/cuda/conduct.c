// SPDX-License-Identifier: GPL-2.0-only
/* How the engine and the kernel use the GPU, as the stand-in sees it. */
#include <stdlib.h>
#include <string.h>

#include "../engines/job.h"
#include "ktap.h"
#include "standin/standin.h"

static struct standin_counters observe(struct lorenz_engine *engine,
				       struct shape shape)
{
	standin_restart();
	if (!job_passes(engine, shape) || standin_counters().violations) {
		ktap_test(false, "%zu lanes at %u steps", shape.lanes,
			  shape.steps);
		exit(ktap_finish());
	}
	return standin_counters();
}

static struct lorenz_engine *open_gpu(const char *name,
				      const char *multiprocessors)
{
	setenv("LORENZ_STANDIN_SMS", multiprocessors, 1);
	standin_restart();
	return must_open(name);
}

static void test_large_call(struct lorenz_engine *engine)
{
	size_t width = lorenz_engine_width(engine);
	struct standin_counters seen =
		observe(engine, (struct shape){ 6 * width, 0, 100, 8 });
	struct standin_state state = standin_state();

	ktap_test(seen.streams_at_once == 4, "four streams have work at once");
	ktap_test(!seen.scattered, "every access is coalesced");
	ktap_test(!seen.allocated, "a call allocates nothing");
	ktap_test(!state.unwiped_host && !state.unwiped_device,
		  "both sides are wiped when it returns");
	ktap_test(!state.waiting, "it leaves no work");
}

/* Checks the count of FP64 instructions that Documentation/gpu.rst gives. */
static void test_fp64(struct lorenz_engine *engine, size_t lanes,
		      uint32_t steps)
{
	uint64_t each = 9 * steps + 12;

	ktap_test(
		observe(engine, (struct shape){ lanes, 20, 20, steps }).fp64 ==
			each * lanes * 20,
		"%lu FP64 instructions a byte at %u steps", each, steps);
}

static void test_launch(struct lorenz_engine *engine, struct shape shape,
			unsigned int limit_ms)
{
	uint64_t cycles = observe(engine, shape).longest_launch;

	ktap_test(cycles && cycles < limit_ms * STANDIN_CYCLES_PER_MS,
		  "at %u steps, a modelled launch is under %u ms", shape.steps,
		  limit_ms);
}

static void test_memory(const char *multiprocessors, size_t width,
			unsigned int limit_mib)
{
	struct lorenz_engine *engine = open_gpu("cuda", multiprocessors);

	ktap_test(lorenz_engine_width(engine) == width &&
			  standin_counters().allocated <=
				  2ULL * limit_mib * MIB,
		  "%s multiprocessors: width %zu, at most %u MiB a side",
		  multiprocessors, width, limit_mib);
	lorenz_engine_close(engine);
}

static void test_auto(void)
{
	struct lorenz_engine *engine;

	setenv("LORENZ_GPU_THRESHOLD", "4", 1);
	engine = open_gpu("auto", "1");
	ktap_test(!standin_counters().calls &&
			  !observe(engine, (struct shape){ 3, 512, 512, 8 })
				   .calls,
		  "auto leaves the driver alone until a call suits it");
	ktap_test(observe(engine, (struct shape){ 4, 512, 512, 8 }).launches &&
			  strstr(lorenz_engine_device(engine), STANDIN_NAME),
		  "and then gives it that call");
	lorenz_engine_close(engine);
}

/* "conduct quick" leaves out what is too slow under a sanitizer. */
int main(int argc, char **argv)
{
	struct lorenz_engine *engine = open_gpu("cuda", "1");

	test_large_call(engine);
	/* The last lane shares a tile with finished ones, which must not run. */
	test_fp64(engine, 513, 16);
	test_fp64(engine, 3, 3000);
	if (argc == 1) {
		/*
		 * Each would exceed its limit, were it one launch of a full
		 * batch.
		 */
		test_launch(engine, (struct shape){ 385, 13, 13, 3000 }, 10);
		test_launch(engine, (struct shape){ 1, 20000, 20000, 8 }, 10);
		test_launch(engine, (struct shape){ 385, 1, 1, 140000 }, 50);
		test_launch(engine, (struct shape){ 2, 2, 2, 1000000 }, 100);
	}
	standin_restart();
	lorenz_engine_close(engine);
	ktap_test(!standin_counters().leaked &&
			  !standin_counters().violations &&
			  !standin_state().retained,
		  "closing frees everything");

	test_memory("1", 256, 1);
	if (argc == 1)
		test_memory("1000", 131072, 71);
	test_auto();
	return ktap_finish();
}
