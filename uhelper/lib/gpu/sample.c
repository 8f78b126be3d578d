// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * One random lane of a batch is run again. A whole one can take the CPU a good
 * part of the time that the GPU took over thousands, so that is done as often as
 * a fixed share of the time allows. Otherwise its first bytes must do.
 */
#include <fenv.h>
#include <sys/param.h>

#include "basics.h"
#include "cipher/scalar.h"
#include "sample.h"

#define TIME_SHARE 0.01

/* The first needs no arithmetic. Garbage matches the rest once in 2^24. */
#define LEAST_BYTES 4

/* On a slow CPU. What is charged is the time that the check did take. */
#define STEP_SECONDS 1e-8

void lz_sampler_resume(struct lz_sampler *sampler)
{
	sampler->since = seconds_now();
}

/* Not inlined, so that its arithmetic stays between the changes of mode. */
static __attribute__((__noinline__)) bool lane_agrees(
	const struct lz_batch *batch, size_t index, size_t len, u32 steps)
{
	const struct lz_row *tile = lz_batch_tile(batch, index);
	const struct lz_lane *lane = batch->lanes[index];
	size_t column = index % LZ_TILE_LANES;
	struct lz_state state;
	struct lz_point point;
	u64 difference = 0;

	lz_unpack(&point, &lane->state);
	for (size_t at = 0; at < len; at++) {
		const u64 *word = &tile[LZ_ROW_DATA + at / 8].lane[column];

		difference |= ((const u8 *)word)[at % 8] ^
			      lz_crypt_byte(&point, lane->kick, steps,
					    lane->src[at], lane->decrypt);
	}
	lz_pack(&state, &point);
	for (int i = 0; i < 3 && len == lz_batch_length(batch, index); i++)
		difference |= state.word[i] ^
			      tile[LZ_ROW_STATE + i].lane[column];
	lz_wipe(&state, sizeof(state));
	lz_wipe(&point, sizeof(point));
	return !difference;
}

bool lz_sample_agrees(struct lz_sampler *sampler, const struct lz_batch *batch,
		      u32 steps)
{
	double began = seconds_now();
	size_t index = randombytes_uniform(batch->count);
	size_t len = lz_batch_length(batch, index);
	fenv_t callers;
	bool agrees;

	sampler->credit += TIME_SHARE * (began - sampler->since);
	if (sampler->credit < STEP_SECONDS * steps * (double)len)
		len = MIN(len, LEAST_BYTES);

	fegetenv(&callers);
	fesetenv(FE_DFL_ENV);
	agrees = lane_agrees(batch, index, len, steps);
	fesetenv(&callers);

	sampler->since = seconds_now();
	sampler->credit -= sampler->since - began;
	sampler->spent += sampler->since - began;
	return agrees;
}
