// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The known-answer test that every engine passes before it is used. */
#include <errno.h>

#include "cipher/backend.h"
#include "cipher/kat.h"
#include "engine.h"

/* Between them they reach all code of every back end, in both directions. */
static const struct {
	size_t lanes, at_once;
} trials[] = { { 2, 1 }, { 2, 2 }, { 9, 9 }, { LZ_MAX_LANES, LZ_MAX_LANES } };

static int wrong_answer(const struct lorenz_engine *engine,
			const struct lz_kat *kat)
{
	return lz_fail(
		-EILSEQ,
		"%s failed the known-answer test for %s and will not be used; is it faulty, or built with fused or reordered floating point?",
		engine->device, kat->name);
}

static int test_lanes(struct lorenz_engine *engine, const struct lz_kat *kat)
{
	for (size_t i = 0; i < ARRAY_SIZE(trials); i++) {
		size_t count = trials[i].lanes, at_once = trials[i].at_once;
		struct lz_lane lanes[LZ_MAX_LANES];
		u8 out[LZ_MAX_LANES * LZ_KAT_SIZE];
		int err = 0;

		lz_kat_prepare(kat, lanes, count, out);
		for (size_t done = 0; done < count && !err; done += at_once)
			err = lz_engine_run_lanes(engine, lanes + done, at_once,
						  kat->steps);
		if (err && err != -EILSEQ)
			return err;
		if (err || !lz_kat_passed(kat, lanes, count, out))
			return wrong_answer(engine, kat);
	}
	return 0;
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

static int selftest(struct lorenz_engine *engine)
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
	err = selftest(*engine);
	if (err) {
		lorenz_engine_close(*engine);
		*engine = NULL;
	}
	return err;
}
