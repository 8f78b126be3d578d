// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Finds a GPU that works, so that a broken one does not hide the others. */
#include <errno.h>

#include "gpu/gpu.h"

/* These say why the devices that were tried did not open. */
struct troubles {
	int err; /* the first of the gravest errors */
	struct lz_error reasons;
};

/* Wrong bytes outrank a failure, a failure a refusal, and a refusal absence. */
static int gravity(int err)
{
	if (err == -EILSEQ)
		return 3;
	if (err == -ENXIO)
		return 1;
	return err == -ENODEV ? 0 : 2;
}

static void note_trouble(struct troubles *troubles, int err)
{
	if (*troubles->reasons.text)
		lz_fail(err, "%s; %s", troubles->reasons.text, lorenz_error());
	troubles->reasons = lz_last_error;
	if (gravity(err) > gravity(troubles->err))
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
		/* Callers take -ENODEV to mean that there is no GPU to tell of. */
		if (err == -ENODEV && pick.index < pick.devices)
			err = -ENXIO;
		note_trouble(troubles, err);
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
	struct troubles troubles = { .err = -ENODEV };

	*engine = NULL;
	/* The next driver could lead to the very GPU that gave wrong bytes. */
	for (size_t i = 0; i < count && troubles.err != -EILSEQ; i++) {
		if (!try_devices(engine, drivers[i], gpus_only, &troubles))
			continue;
		if (troubles.err != -ENODEV) {
			lz_fail(0, "using %s, as another GPU failed: %s",
				(*engine)->device, troubles.reasons.text);
			(*engine)->passed_over = lz_last_error;
		}
		return 0;
	}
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
