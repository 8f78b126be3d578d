// SPDX-License-Identifier: GPL-2.0-only
/* Each call that the engine makes to a real driver seems to fail, in its turn. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "../engines/job.h"
#include "ktap.h"
#include "opencl/driver.h"

/* After these come the known answers, whose calls are like any others. */
#define SETUP_CALLS 35

static unsigned long calls, failing;
static const char *failed;

LINKED(real, lz_opencl_check);
LINKED(wrap, lz_opencl_check);

int wrap_lz_opencl_check(const char *function, cl_int result)
{
	if (++calls != failing)
		return real_lz_opencl_check(function, result);
	failed = function;
	return real_lz_opencl_check(function, CL_OUT_OF_RESOURCES);
}

static void inject(unsigned long nth)
{
	calls = 0;
	failing = nth;
	failed = "no call";
}

static bool was_reported(int err)
{
	if (err == -EIO && strstr(lorenz_error(), failed) &&
	    strstr(lorenz_error(), "CL_OUT_OF_RESOURCES"))
		return true;
	ktap_note("at number %lu: %d, %s", failing, err, lorenz_error());
	return false;
}

static bool takes_second_device(void)
{
	struct lorenz_engine *engine;
	bool passed;

	inject(1);
	passed = !lorenz_engine_open(&engine, "opencl", 0);
	lorenz_engine_close(engine);
	return passed && calls > failing;
}

static struct lz_opencl_api driver;

static cl_int deny_availability(cl_device_id device, cl_device_info what,
				size_t size, void *answer, size_t *length)
{
	cl_int result = driver.clGetDeviceInfo(device, what, size, answer,
					       length);

	if (what == CL_DEVICE_AVAILABLE)
		*(cl_bool *)answer = CL_FALSE;
	return result;
}

/* A device that was left out would be missing from a report that passes. */
static bool lists_unavailable_device(void)
{
	struct lz_pick pick = { 0 };
	struct lz_opencl_api api;
	cl_device_id device;

	if (lz_opencl_load(&driver))
		return false;
	api = driver;
	api.clGetDeviceInfo = deny_availability;
	return !lz_opencl_find(&api, &device, &pick) && pick.devices == 2;
}

int main(void)
{
	struct job *job = job_new((struct shape){ 130, 1, 9, 8 });
	struct lorenz_engine *engine = must_open("opencl");
	unsigned long opening = calls, running;
	bool passed;

	inject(0);
	passed = !job_run(job, engine);
	running = calls;
	for (unsigned long nth = 1; nth <= running; nth++) {
		inject(nth);
		passed &= was_reported(job_run(job, engine)) &&
			  !job_run(job, engine);
	}
	ktap_test(
		passed && running,
		"an error in a call, and the next call, at each of %lu points",
		running);
	lorenz_engine_close(engine);
	job_free(job);

	ktap_test(takes_second_device(),
		  "a first device that fails does not hide the second");
	ktap_test(lists_unavailable_device(),
		  "a device that is not available is still listed");

	/* These are slow, as each has the driver load the kernel again. */
	if (*(getenv("ALL") ?: "")) {
		passed = opening;
		for (unsigned long nth = 1;
		     nth <= opening && nth <= SETUP_CALLS; nth++) {
			inject(nth);
			passed &= was_reported(
				lorenz_engine_open(&engine, "opencl:0", 0));
		}
		ktap_test(passed, "an error at each step of opening");
	}
	return ktap_finish();
}
