// SPDX-License-Identifier: GPL-2.0-only
/* First guesses, from running the cipher under keys that we make up. */
#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "basics.h"
#include "cipher/cipher.h"
#include "cipher/scalar.h"
#include "recover/cover.h"

#define TRAJECTORIES 2048
#define TRAJECTORY_BYTES 64

/* A finer grid costs more than the further starts that it saves. */
#define SPACING (2.0 * LZ_UNIT)
#define CELL_DEVIATION (0.4 * SPACING)
#define MIN_VISITS 2

/* No coordinate comes near either end of a box this wide, around zero. */
#define BOX (160.0 * LZ_UNIT)

/* The kick's x and y are below 0.11 for most sizes of key, and 0.66 for all. */
static const struct {
	double middle, deviation, share;
} kicks[] = {
	{ 0.05, 0.035, 0.8 },
	{ 0.25, 0.2, 0.2 },
};

/* The kick's z is always below 0.003. */
#define KICK_Z_MIDDLE 0.0005
#define KICK_Z_DEVIATION 0.0008

static int compare_cells(const void *a, const void *b)
{
	const u64 *first = a, *second = b;

	return (*first > *second) - (*first < *second);
}

/* Notes the cell of each settled point, as three 16-bit numbers. */
static void follow(u64 cells[TRAJECTORY_BYTES], u32 number, unsigned int steps)
{
	u8 seed[4], bytes[32], iv[LZ_IV_SIZE] = { 0 };
	struct lz_state state;
	struct lz_point point;
	struct lz_key key;

	lz_store_le32(seed, number);
	lz_sha256(seed, sizeof(seed), bytes);
	lz_key_init(&key, LZ_SEGMENTED, steps, bytes,
		    1 + number % LZ_MAX_PASSWORD_SIZE);
	lz_begin(&key, iv, &state);
	lz_unpack(&point, &state);
	for (int n = -SETTLED; n < TRAJECTORY_BYTES; n++) {
		for (int c = 0; n >= 0 && c < 3; c++)
			cells[n] |= (u64)((point.r[c] + BOX / 2) / SPACING)
				    << (16 * c);
		lz_crypt_byte(&point, key.kick, steps, 0, false);
	}
}

void cover_attractor(struct beam *beam, unsigned int steps)
{
	const size_t total = (size_t)TRAJECTORIES * TRAJECTORY_BYTES;
	u64 *cells = allocate(total, sizeof(*cells));

	for (u32 i = 0; i < TRAJECTORIES; i++)
		follow(cells + i * TRAJECTORY_BYTES, i, steps);
	qsort(cells, total, sizeof(*cells), compare_cells);

	for (size_t i = 0, end = 0; i < total; i = end) {
		struct guess guess = { 0 };

		while (end < total && cells[end] == cells[i])
			end++;
		if (end - i < MIN_VISITS)
			continue;
		guess.score = log((double)(end - i) / total);
		for (int c = 0; c < 3; c++) {
			u16 cell = cells[i] >> (16 * c);

			guess.mean[c] = (cell + 0.5) * SPACING - BOX / 2;
			guess.root[c][c] = CELL_DEVIATION;
			/* Anything but zero, until cover_kicks(). */
			guess.root[KICK + c][KICK + c] = 1;
		}
		beam_add(beam, &guess);
	}
	free(cells);
}

void cover_kicks(struct beam *beam, const struct beam *points)
{
	for (size_t i = 0; i < points->count; i++) {
		for (size_t k = 0; k < ARRAY_SIZE(kicks); k++) {
			struct guess guess = points->guesses[i];

			for (int c = KICK; c < KICK + 2; c++) {
				guess.mean[c] = kicks[k].middle * LZ_UNIT;
				guess.root[c][c] = kicks[k].deviation * LZ_UNIT;
			}
			guess.mean[KICK + 2] = KICK_Z_MIDDLE * LZ_UNIT;
			guess.root[KICK + 2][KICK + 2] = KICK_Z_DEVIATION *
							 LZ_UNIT;
			guess.score += log(kicks[k].share);
			beam_add(beam, &guess);
		}
	}
}
