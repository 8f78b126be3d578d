// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Admits only engines that give the known answers, and looks for a GPU that
 * does, so that a broken one does not hide the others.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "cipher/kat.h"
#include "gpu/gpu.h"

static int wrong_answer(const struct lorenz_engine *engine,
			const struct lz_kat *kat)
{
	return lz_fail(
		-EILSEQ,
		"%s failed the known-answer test for %s and will not be used; is it faulty, or built with fused or reordered floating point?",
		engine->device, kat->name);
}

static int run_trial(struct lorenz_engine *engine, const struct lz_kat *kat,
		     size_t count, size_t at_once)
{
	struct lz_lane *lanes = calloc(count, sizeof(*lanes));
	u8 *out = calloc(count, LZ_KAT_SIZE);
	int err = lanes && out ? 0 : -ENOMEM;

	if (err)
		lz_fail(err, "out of memory");
	else
		lz_kat_prepare(kat, lanes, count, out);
	for (size_t done = 0; done < count && !err; done += at_once)
		err = lz_engine_run_lanes(engine, lanes + done, at_once,
					  kat->steps);
	if (err == -EILSEQ || (!err && !lz_kat_passed(kat, lanes, count, out)))
		err = wrong_answer(engine, kat);
	free(lanes);
	free(out);
	return err;
}

/*
 * Between them, the trials reach all code of every back end, in both directions.
 * The last fills the engine, and so tries every multiprocessor of a GPU.
 */
static int test_lanes(struct lorenz_engine *engine, const struct lz_kat *kat)
{
	size_t full = MAX(engine->width, LZ_MAX_LANES);

	return run_trial(engine, kat, 2, 1)	    ?:
		       run_trial(engine, kat, 2, 2) ?:
		       run_trial(engine, kat, 9, 9) ?:
		       run_trial(engine, kat, full, full);
}

static int test_stream(struct lorenz_engine *engine, const struct lz_kat *kat)
{
	static const u8 iv[LZ_IV_SIZE];
	struct lorenz_stream *stream;
	u8 out[LZ_KAT_SIZE];
	int err;

	err = lorenz_stream_new(&stream, engine, kat->name, LORENZ_ENCRYPT,
				LZ_KAT_KEY, strlen(LZ_KAT_KEY), iv);
	if (err)
		return err;
	err = lorenz_stream_update(stream, out, lz_kat_plaintext, sizeof(out));
	lorenz_stream_free(stream);
	if (!err && memcmp(out, kat->ciphertext, sizeof(out)) != 0)
		return wrong_answer(engine, kat);
	return err;
}

int lz_selftest(struct lorenz_engine *engine)
{
	int err = 0;

	for (size_t i = 0; i < LZ_KAT_COUNT && !err; i++) {
		const struct lz_kat *kat = &lz_kats[i];

		/*
		 * Lanes have no mode, and more steps run the same code, so one
		 * variant tests an engine that takes lanes.
		 */
		if (engine->ops->sessions)
			err = test_stream(engine, kat);
		else if (kat->mode == LZ_SEQUENTIAL &&
			 kat->steps == LZ_REDUCED_STEPS)
			err = test_lanes(engine, kat);
	}
	return err;
}

int lz_engine_admit(struct lorenz_engine **engine)
{
	int err;

	lz_engine_init(*engine);
	err = lz_selftest(*engine);
	if (err) {
		lorenz_engine_close(*engine);
		*engine = NULL;
	}
	return err;
}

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
