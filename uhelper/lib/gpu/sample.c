// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The CPU repeats a little of each batch. In a launch, each tile runs on one
 * multiprocessor, so the first bytes of one lane in every tile try all those that
 * the first launch used. For rarer faults one whole lane is run too, as often as
 * a fixed share of the time allows.
 */
#include <fenv.h>
#include <sys/param.h>

#include "gpu.h"

#define WORD sizeof(u64)

/*
 * A lane's first byte comes from the state that the host gave it. Wrong arithmetic
 * gets the next three right by chance only once in 2^24 times.
 */
#define FIRST_BYTES 4

#define WHOLE_LANES_SHARE 0.005

/*
 * A whole lane is checked once the saved time would pay for it on a slow CPU,
 * which takes this long for a step. The time that the check really took is then
 * deducted.
 */
#define STEP_SECONDS 1e-8

/* A rerun holds those lanes of a batch that the CPU runs again. */
struct rerun {
	const struct lz_batch *batch;
	u32 steps;
	size_t count, indices[LZ_MAX_LANES];
	struct lz_lane lanes[LZ_MAX_LANES];
	u8 words[LZ_MAX_LANES][WORD];
	struct lz_scratch scratch;
};

static const u64 *result(const struct rerun *rerun, size_t i, size_t row)
{
	size_t index = rerun->indices[i];

	return &lz_batch_tile(rerun->batch, index)[row]
			.lane[index % LZ_TILE_LANES];
}

/* Lanes lie far apart, so their first words are fetched while others are chosen. */
static void choose(struct rerun *rerun, size_t index)
{
	size_t i = rerun->count++;

	rerun->indices[i] = index;
	rerun->lanes[i] = *rerun->batch->lanes[index];
	__builtin_prefetch(rerun->lanes[i].src);
	__builtin_prefetch(result(rerun, i, LZ_ROW_DATA));
}

/* Runs the chosen lanes over the word at @at, or its first @most bytes. */
static bool word_agrees(struct rerun *rerun, size_t at, size_t most)
{
	bool agrees = true;

	for (size_t i = 0; i < rerun->count; i++) {
		size_t len = lz_batch_length(rerun->batch, rerun->indices[i]);

		rerun->lanes[i].dst = rerun->words[i];
		rerun->lanes[i].len = MIN(len - at, most);
	}
	lz_advance(lz_usable_backend(0), &rerun->scratch, rerun->lanes,
		   rerun->count, rerun->steps, LZ_UNBOUNDED);
	for (size_t i = 0; i < rerun->count; i++)
		agrees &= !memcmp(rerun->words[i],
				  result(rerun, i, LZ_ROW_DATA + at / WORD),
				  rerun->lanes[i].dst - rerun->words[i]);
	return agrees;
}

static bool every_tile_agrees(struct rerun *rerun)
{
	size_t column = randombytes_uniform(LZ_TILE_LANES);
	const struct lz_batch *batch = rerun->batch;
	bool agrees = true;

	for (size_t tile = 0; tile < batch->tiles && agrees;) {
		rerun->count = 0;
		while (rerun->count < LZ_MAX_LANES && tile < batch->tiles) {
			size_t index = tile++ * LZ_TILE_LANES + column;

			choose(rerun, MIN(index, batch->count - 1));
		}
		agrees = word_agrees(rerun, 0, FIRST_BYTES);
	}
	return agrees;
}

static bool whole_lane_agrees(struct rerun *rerun, size_t index)
{
	bool agrees = true;

	rerun->count = 0;
	choose(rerun, index);
	for (size_t at = 0; at < lz_batch_length(rerun->batch, index);
	     at += WORD)
		agrees &= word_agrees(rerun, at, WORD);
	for (int i = 0; i < 3; i++)
		agrees &= rerun->lanes[0].state.word[i] ==
			  *result(rerun, 0, LZ_ROW_STATE + i);
	return agrees;
}

bool lz_sample_agrees(struct lz_sampler *sampler, const struct lz_batch *batch,
		      u32 steps)
{
	struct rerun rerun = { .batch = batch, .steps = steps };
	size_t index = randombytes_uniform(batch->count);
	double began = seconds_now(), tiles_done;
	fenv_t callers;
	bool agrees;

	sampler->credit += WHOLE_LANES_SHARE * (began - sampler->since);
	fegetenv(&callers);
	fesetenv(FE_DFL_ENV);
	agrees = every_tile_agrees(&rerun);
	tiles_done = seconds_now();
	if (sampler->credit >=
	    STEP_SECONDS * steps * (double)lz_batch_length(batch, index))
		agrees &= whole_lane_agrees(&rerun, index);
	fesetenv(&callers);
	lz_wipe(&rerun, sizeof(rerun));
	sodium_stackzero(LZ_SPILL_SIZE);

	sampler->since = seconds_now();
	sampler->credit -= sampler->since - tiles_done;
	sampler->spent += sampler->since - began;
	return agrees;
}
