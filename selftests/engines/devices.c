// SPDX-License-Identifier: GPL-2.0-only
/* Finding a GPU that works, and what "lorenz check" sees when it examines one. */
#include <errno.h>

#include "check/check.h"
#include "job.h"
#include "ktap.h"
#include "model.h"

static bool finds_gpu(struct model machine)
{
	struct lorenz_engine *engine;
	int err;

	model = machine;
	err = lz_any_gpu_open(&engine);
	lorenz_engine_close(engine);
	return !err;
}

static void test_finding(void)
{
	struct model machine = { .cuda_error = -EIO, .has_node = true };
	struct lorenz_engine *engine;

	ktap_test(finds_gpu(machine) && model.opencl_starts == 1,
		  "an error from CUDA does not hide OpenCL's GPU");
	machine.has_node = false;
	ktap_test(!finds_gpu(machine) && !model.opencl_starts,
		  "OpenCL is not loaded where /dev has no GPU");
	machine = (struct model){ .fault = OTHER_STEPS,
				  .devices = 2,
				  .refusing = 1,
				  .has_node = true };
	ktap_test(!finds_gpu(machine) && !model.opencl_starts,
		  "a GPU that CUDA shows wrong gets no second try by OpenCL");

	machine = (struct model){ .devices = 3, .refusing = 3 };
	ktap_test(finds_gpu(machine) && model.cuda_starts == 3,
		  "devices that do not build hide no later one");
	ktap_test(lorenz_engine_open(&engine, "cuda:1", 0) == -ENODEV &&
			  !lorenz_engine_open(&engine, "opencl", 0),
		  "a number names one device, and a bare name any");
	lorenz_engine_close(engine);
	lz_fail(0, "the caller's");
	ktap_test(!lorenz_engine_open(&engine, "cuda", 0) &&
			  !strcmp(lorenz_error(), "the caller's"),
		  "passing over a device leaves lorenz_error() alone");
	lorenz_engine_close(engine);
	machine.devices = 2;
	ktap_test(!finds_gpu(machine) &&
			  strstr(lorenz_error(), "0 refused; 1 refused"),
		  "if none works, each one's reason is given");
	ktap_test(lz_any_gpu_open(&engine) == -ENXIO,
		  "GPUs that refuse the kernel are not called absent");
	model.fault = OTHER_STEPS;
	model.refusing = 1;
	ktap_test(lz_engine_open(&engine, "cuda", 0) == -EILSEQ,
		  "the gravest of their errors is returned");
	model = machine;
	model.other_devices = 1;
	ktap_test(lorenz_engine_open(&engine, "opencl", 0) == -ENODEV,
		  "and no device of another kind takes their place");
}

/* Each is one wrong bit, in the last lane of one run. */
static const struct flaw {
	const char *name;
	u32 steps;
	bool decrypt, in_state;
} flaws[] = {
	{ "encryption at 16 steps", LZ_REDUCED_STEPS },
	{ "decryption at 16 steps", LZ_REDUCED_STEPS, true },
	{ "decryption at 3000 steps", LZ_FULL_STEPS, true },
	{ "a last state", LZ_REDUCED_STEPS, false, true },
}, *flaw;

static struct lorenz_engine *cpu;

static int run_flawed(struct lorenz_engine *engine, struct lz_lane *lanes,
		      size_t count, u32 steps)
{
	struct lz_lane *last = &lanes[count - 1];
	int err = lz_engine_run_lanes(cpu, lanes, count, steps);

	if (steps == flaw->steps && last->decrypt == flaw->decrypt)
		*(flaw->in_state ? (u8 *)&last->state : last->dst - 1) ^= 1;
	return err;
}

static void test_examining(void)
{
	static const struct engine_ops ops = { .run_lanes = run_flawed };
	struct lorenz_engine flawed = { .ops = &ops, .width = 32 };
	struct examination results[EXAMINATIONS];

	cpu = must_open("cpu");
	lz_engine_init(&flawed);
	for (flaw = flaws; flaw < flaws + ARRAY_SIZE(flaws); flaw++)
		ktap_test(examine(results, &flawed, false) == -EILSEQ &&
				  strstr(lorenz_error(), "1 of 32 lanes"),
			  "check finds one wrong bit in %s", flaw->name);
	lorenz_engine_close(cpu);
}

int main(void)
{
	test_finding();
	test_examining();
	return ktap_finish();
}
