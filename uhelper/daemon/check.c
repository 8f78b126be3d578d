// SPDX-License-Identifier: GPL-2.0-only
/*
 * Checks the engine before it serves, since the kernel cannot tell a wrong
 * result from a right one.
 */
#include <errno.h>

#include "cipher/kat.h"
#include "daemon.h"

/*
 * There are more samples than a warp or a vector back end has lanes. The slow
 * variants get only two, since more steps run the same code.
 */
#define REDUCED_SAMPLES 33
#define FULL_SAMPLES 2
#define SHORTEST_SAMPLE 6
#define KEY_SIZE 32

/* A sample is a message so short that it is one lane in either mode. */
struct sample {
	u8 iv[LZ_IV_SIZE];
	u8 text[LZ_SEGMENT_SIZE];
	u8 expected[LZ_SEGMENT_SIZE];
	size_t len;
	bool decrypt;
};

struct trial {
	const struct lz_kat *variant;
	u8 key[KEY_SIZE];
	size_t count;
	struct sample samples[REDUCED_SAMPLES];
};

static void invent_trial(struct trial *trial, const struct lz_kat *variant)
{
	bool reduced = variant->steps == LZ_REDUCED_STEPS;

	randombytes_buf(trial, sizeof(*trial));
	trial->variant = variant;
	trial->count = reduced ? REDUCED_SAMPLES : FULL_SAMPLES;
	for (size_t i = 0; i < trial->count; i++) {
		trial->samples[i].len = SHORTEST_SAMPLE + i;
		trial->samples[i].decrypt = i % 2;
	}
	if (reduced)
		trial->samples[0].len = LZ_SEGMENT_SIZE;
}

static int ask_kernel(struct trial *trial, struct lz_driver *driver)
{
	struct lz_afalg alg = LZ_AFALG_CLOSED;
	int err = lz_best_driver(driver, trial->variant->name, false);

	if (!err)
		err = lz_afalg_open(&alg, driver->name, trial->key, KEY_SIZE);
	for (size_t i = 0; i < trial->count && !err; i++) {
		struct sample *sample = &trial->samples[i];

		err = lz_afalg_crypt(&alg, sample->iv, sample->decrypt,
				     sample->expected, sample->text,
				     sample->len);
	}
	lz_afalg_close(&alg);
	return err;
}

/* Each sample is run in two halves, to test the states that come back. */
static int ask_engine(struct trial *trial, struct lorenz_engine *engine)
{
	struct lz_lane lanes[REDUCED_SAMPLES];
	struct lz_key key;
	int err;

	lz_key_init(&key, trial->variant->mode, trial->variant->steps,
		    trial->key, KEY_SIZE);
	for (size_t i = 0; i < trial->count; i++) {
		struct sample *sample = &trial->samples[i];

		lanes[i] = (struct lz_lane){
			.src = sample->text,
			.dst = sample->text,
			.len = sample->len / 2,
		};
		lz_lane_begin(&lanes[i], &key, sample->iv, sample->decrypt);
	}
	err = lz_engine_run_lanes(engine, lanes, trial->count, key.steps);
	if (err)
		return err;
	for (size_t i = 0; i < trial->count; i++)
		lanes[i].len = (trial->samples[i].len + 1) / 2;
	return lz_engine_run_lanes(engine, lanes, trial->count, key.steps);
}

static int mismatch(const struct lorenz_engine *engine, const char *reference)
{
	return lz_fail(-EILSEQ, "%s disagrees with %s, and will not be used",
		       lorenz_engine_device(engine), reference);
}

static int compare(struct trial *trial, struct lorenz_engine *engine,
		   const char *driver)
{
	int err = ask_engine(trial, engine);

	for (size_t i = 0; i < trial->count && !err; i++) {
		const struct sample *sample = &trial->samples[i];

		if (memcmp(sample->text, sample->expected, sample->len) != 0)
			err = mismatch(engine, driver);
	}
	return err;
}

static int check_built_in(struct lorenz_engine *engine)
{
	for (const struct lz_kat *kat = lz_kats; kat < lz_kats + LZ_KAT_COUNT;
	     kat++) {
		struct lz_lane lanes[FULL_SAMPLES];
		u8 out[FULL_SAMPLES * LZ_KAT_SIZE];
		int err;

		lz_kat_prepare(kat, lanes, FULL_SAMPLES, out);
		err = lz_engine_run_lanes(engine, lanes, FULL_SAMPLES,
					  kat->steps);
		if (err)
			return err;
		if (!lz_kat_passed(kat, lanes, FULL_SAMPLES, out))
			return mismatch(engine, "the built-in vectors");
	}
	log_line("%s agrees with the built-in vectors",
		 lorenz_engine_device(engine));
	return 0;
}

int check_engine(struct lorenz_engine *engine)
{
	struct lz_driver driver;
	struct trial trial;

	for (size_t i = 0; i < LZ_KAT_COUNT; i++) {
		int err;

		invent_trial(&trial, &lz_kats[i]);
		if (ask_kernel(&trial, &driver)) {
			log_line("not comparing with the kernel: %s",
				 lorenz_error());
			return check_built_in(engine);
		}
		err = compare(&trial, engine, driver.name);
		if (err)
			return err;
	}
	log_line("%s agrees with the kernel's synchronous drivers",
		 lorenz_engine_device(engine));
	return 0;
}
