// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Finds a GPU that works, so that a broken one does not hide the others. */
#include <errno.h>

#include "gpu/gpu.h"

/* Why each device that was tried did not open. */
struct troubles {
	int err; /* the gravest error: -EILSEQ outranks all, and -ENODEV none */
	bool failed; /* a driver or device is there, and did not work */
	struct lz_error reasons;
};

static void note_trouble(struct troubles *troubles, int err)
{
	if (troubles->err)
		lz_fail(err, "%s; %s", troubles->reasons.text, lorenz_error());
	lz_error_save(&troubles->reasons);
	if (!troubles->err || troubles->err == -ENODEV || err == -EILSEQ)
		troubles->err = err;
}

/* A GPU that fails is never quietly replaced by a device of another kind. */
static bool try_devices(struct lorenz_engine **engine, lz_open_fn *open_device,
			bool gpus_only, struct troubles *troubles)
{
	struct lz_pick pick = { .gpus_only = gpus_only };

	do {
		int err = open_device(engine, &pick) ?: lz_engine_admit(engine);

		if (!err)
			return true;
		note_trouble(troubles, err);
		troubles->failed |= err != -ENODEV || pick.index < pick.devices;
	} while (++pick.index < (pick.gpus ?: pick.devices));
	return false;
}

/* Loading OpenCL runs the code of every installed driver, wanted or not. */
static int open_opencl_unasked(struct lorenz_engine **engine,
			       struct lz_pick *pick)
{
	if (!lz_gpu_node_exists())
		return lz_fail(-ENODEV,
			       "OpenCL was not tried, as /dev has no GPU");
	return lz_opencl_open(engine, pick);
}

static int find(struct lorenz_engine **engine, lz_open_fn *const *drivers,
		size_t count, bool gpus_only)
{
	struct troubles troubles = { 0 };
	struct lz_error callers;

	*engine = NULL;
	lz_error_save(&callers);
	/* The next driver could lead to the very GPU that gave wrong bytes. */
	for (size_t i = 0; i < count && troubles.err != -EILSEQ; i++) {
		if (!try_devices(engine, drivers[i], gpus_only, &troubles))
			continue;
		if (troubles.failed) {
			lz_fail(0, "using %s, as another GPU failed: %s",
				(*engine)->device, troubles.reasons.text);
			lz_error_save(&(*engine)->passed_over);
		}
		lz_error_restore(&callers);
		return 0;
	}
	/* Callers take -ENODEV to mean that there is no GPU to tell the user of. */
	if (troubles.failed && troubles.err == -ENODEV)
		return -ENXIO;
	return troubles.err;
}

int lz_first_device_open(struct lorenz_engine **engine, lz_open_fn *open_device)
{
	return find(engine, &open_device, 1, false);
}

int lz_any_gpu_open(struct lorenz_engine **engine)
{
	lz_open_fn *const drivers[] = { lz_cuda_open, open_opencl_unasked };

	return find(engine, drivers, ARRAY_SIZE(drivers), true);
}
