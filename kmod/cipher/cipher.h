/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Keys, IVs and modes: how messages become lanes. Integers only. */
#ifndef LZ_CIPHER_H
#define LZ_CIPHER_H

#include "lane.h"

#define LZ_MIN_KEY_SIZE 1
#define LZ_MAX_KEY_SIZE 128
#define LZ_MAX_PASSWORD_SIZE 14 /* a longer key is hashed to this size */
#define LZ_IV_SIZE 32
#define LZ_SEGMENT_SIZE 512
#define LZ_FULL_STEPS 3000
#define LZ_REDUCED_STEPS 16

/* A box holds the points with low[i] <= r[i] <= high[i]. */
struct lz_box {
	s64 low[3];
	s64 high[3];
};

#define LZ_HUNDREDTHS(n) ((n) * (LZ_UNIT / 100))

/* clang-format off */

/* A nonce chooses a point strictly inside the paper's ranges. */
#define LZ_START_RANGES { \
	{ LZ_HUNDREDTHS(-1567), LZ_HUNDREDTHS(-1128), LZ_HUNDREDTHS(9) }, \
	{ LZ_HUNDREDTHS(1601), LZ_HUNDREDTHS(1601), LZ_HUNDREDTHS(6200) } }

/*
 * A state from outside is accepted only if it is in this box. "make prove"
 * shows that none of those diverges.
 */
#define LZ_BOX { \
	{ -28 * LZ_UNIT, -40 * LZ_UNIT, -8 * LZ_UNIT }, \
	{ 28 * LZ_UNIT, 40 * LZ_UNIT, 66 * LZ_UNIT } }

/* clang-format on */

/* A key of five bytes of 0xff has the largest kick in every coordinate. */
#define LZ_MAX_KICK(i) ((s64)((i) == 2 ? 0xff : 0xffff) * 100000000)

/* These values are hashed into the key, so they must not change. */
enum lz_mode {
	LZ_SEQUENTIAL = 0,
	LZ_SEGMENTED = 1,
};

struct lz_key {
	u64 prf_key[2];
	s64 kick[3];
	u8 mu[3];
	u8 omega[3];
	enum lz_mode mode;
	u32 steps;
};

/*
 * A third of a password, times this power of ten, is a coordinate of the kick.
 * The index is the number of whole bytes in each third.
 */
extern const s64 lz_kick_scale[LZ_MAX_PASSWORD_SIZE / 3 + 1];

/* Returns false, and leaves @key alone, if @size is out of range. */
bool lz_key_init(struct lz_key *key, enum lz_mode mode, u32 steps,
		 const u8 *bytes, size_t size);

/*
 * Gives the state in which the next lane of a message begins. In segmented mode
 * the lane is the next segment, and the counter in @iv moves past it. In
 * sequential mode it is the whole message, and @iv may hold a sealed state.
 *
 * An empty message has no lane: call neither this nor lz_end().
 */
void lz_begin(const struct lz_key *key, u8 iv[LZ_IV_SIZE],
	      struct lz_state *state);

/* Seals a sequential message's last state into @iv; segments need nothing. */
void lz_end(const struct lz_key *key, u8 iv[LZ_IV_SIZE],
	    const struct lz_state *state);

/* Moves a segmented message's @iv on, as @count calls of lz_begin() would. */
void lz_skip_segments(u8 iv[LZ_IV_SIZE], u64 count);

/* Returns how many of the @len bytes left in a message go into its next lane. */
LZ_INLINE size_t lz_lane_size(const struct lz_key *key, size_t len)
{
	if (key->mode == LZ_SEGMENTED && len > LZ_SEGMENT_SIZE)
		return LZ_SEGMENT_SIZE;
	return len;
}

/* Checks a state from outside, since the Euler steps diverge from a bad one. */
bool lz_state_valid(const struct lz_state *state);

/* Returns whether the key schedule could have given a kick this large. */
bool lz_kick_valid(const s64 kick[3]);

#endif
