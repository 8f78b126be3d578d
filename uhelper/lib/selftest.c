// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The known-answer test that every engine passes before it is used. */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "cipher/backend.h"
#include "cipher/kat.h"
#include "engine.h"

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

		/* Lanes know no mode, and more steps run the same code. */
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
