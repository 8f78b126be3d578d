/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The vector back end, for any width: define LZ_VECTOR_BYTES, include this and
 * use vector_advance(). It moves lanes in and out of pairs, and runs two pairs
 * interleaved, which hides the latency of the Euler step.
 */
#ifndef LZ_VECTOR_H
#define LZ_VECTOR_H

#include "backend.h"
#include "pair.h"

#define ROW_SIZE 16
#define PAIRS 2
#define VECTOR_LANES (PAIRS * PAIR_LANES)

/* The second pair runs so many Euler steps behind the first. */
#define LAG 4

struct workspace {
	struct pair pair[PAIRS];
	struct constants constants;
};

_Static_assert(sizeof(struct workspace) <=
		       sizeof(((struct lz_scratch *)0)->vectors),
	       "the scratch holds all pairs");
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
	       "words hold text, and halves of doubles, low end first");
_Static_assert(VECTOR_LANES <= LZ_MAX_LANES, "the group holds all lanes");

LZ_INNER_LOOP void crypt_one(struct pair *pair, const struct constants *c,
			     u32 steps, size_t bytes)
{
	struct flight f;

	load_flight(&f, pair);
	for (size_t at = 0; at < bytes; at++) {
		u32 left = steps;

		take_off(pair, &f, c, at);
		turn(pair);
		do {
			step(&f, c);
		} while (--left);
		land(pair, &f, c);
	}
	store_flight(pair, &f, bytes);
}

LZ_INLINE void half_lag(struct flight *f, const struct constants *c)
{
	lz_for_each(i, LAG / 2)
		step(f, c);
}

/*
 * From landing to take-off is one long dependency chain. Because of the lag,
 * the other pair has Euler steps to fill that time with.
 */
LZ_INNER_LOOP void crypt_two(struct workspace *work, u32 steps, size_t bytes)
{
	struct pair *first = &work->pair[0], *second = &work->pair[1];
	const struct constants *c = &work->constants;
	struct flight ahead, behind;

	load_flight(&ahead, first);
	load_flight(&behind, second);
	take_off(first, &ahead, c, 0);
	turn(first);
	for (size_t at = 0; at < bytes;) {
		u32 left = steps - LAG;

		half_lag(&ahead, c);
		take_off(second, &behind, c, at);
		half_lag(&ahead, c);
		turn(second);
		do {
			step(&ahead, c);
			step(&behind, c);
		} while (--left);
		land(first, &ahead, c);
		half_lag(&behind, c);
		if (++at < bytes) {
			take_off(first, &ahead, c, at);
			turn(first);
		}
		half_lag(&behind, c);
		land(second, &behind, c);
	}
	store_flight(first, &ahead, bytes);
	store_flight(second, &behind, bytes);
}

/* A share is the lanes that one pair holds. */
struct share {
	struct lz_lane *const *lane;
	size_t count;
};

LZ_INLINE struct share share_of(struct lz_scratch *scratch, size_t count,
				size_t pair)
{
	size_t rest = count - pair * PAIR_LANES;

	return (struct share){ scratch->group + pair * PAIR_LANES,
			       rest < PAIR_LANES ? rest : PAIR_LANES };
}

LZ_INLINE void load_states(struct pair *pair, struct share share)
{
	for (size_t n = 0; n < PAIR_LANES; n++) {
		/* Spare places repeat a state, to hold ordinary numbers. */
		const struct lz_lane *lane =
			share.lane[n < share.count ? n : 0];

		lz_for_each(i, 3) {
			pair->point[half_of(n)][i].lane[long_of(n)] =
				lane->state.word[i];
			pair->origin[half_of(n)][i].lane[long_of(n)] =
				lane->kick[i];
		}
		pair->decrypt.lane[n] = -(u32)lane->decrypt;
	}
	unpack(pair);
}

LZ_INLINE void store_states(struct pair *pair, struct share share)
{
	pack(pair);
	for (size_t n = 0; n < share.count; n++)
		lz_for_each(i, 3)
			share.lane[n]->state.word[i] =
				pair->point[half_of(n)][i].lane[long_of(n)];
}

/* Returns where byte @at of lane @n goes, before transpose() spreads its row. */
LZ_INLINE u8 *place(struct pair *pair, size_t n, size_t at)
{
	u8 *first_row = (u8 *)&pair->text[n % 4].lane[n & ~3];

	return first_row + at / ROW_SIZE * sizeof(u32v[4]) + at % ROW_SIZE;
}

LZ_INLINE void transpose_text(struct pair *pair, size_t bytes)
{
	for (size_t at = 0; at < bytes; at += ROW_SIZE)
		transpose(text_word(pair, at));
}

LZ_INLINE void load_text(struct pair *pair, struct share share, size_t offset,
			 size_t bytes)
{
	for (size_t n = 0; n < share.count; n++) {
		const u8 *src = share.lane[n]->src + offset;

		lz_for_each(row, BLOCK_SIZE / ROW_SIZE)
			if (row < bytes / ROW_SIZE)
				__builtin_memcpy(place(pair, n, row * ROW_SIZE),
						 src + row * ROW_SIZE,
						 ROW_SIZE);
		for (size_t at = bytes - bytes % ROW_SIZE; at < bytes; at++)
			*place(pair, n, at) = src[at];
	}
	transpose_text(pair, bytes);
}

LZ_INLINE void store_text(struct pair *pair, struct share share, size_t offset,
			  size_t bytes)
{
	transpose_text(pair, bytes);
	for (size_t n = 0; n < share.count; n++) {
		u8 *dst = share.lane[n]->dst + offset;

		lz_for_each(row, BLOCK_SIZE / ROW_SIZE)
			if (row < bytes / ROW_SIZE)
				__builtin_memcpy(dst + row * ROW_SIZE,
						 place(pair, n, row * ROW_SIZE),
						 ROW_SIZE);
		for (size_t at = bytes - bytes % ROW_SIZE; at < bytes; at++)
			dst[at] = *place(pair, n, at);
	}
}

#define for_each_pair(i) for (size_t i = 0; i * PAIR_LANES < count; i++)

LZ_INLINE void crypt_block(struct lz_scratch *scratch, size_t count, u32 steps,
			   size_t offset, size_t bytes)
{
	struct workspace *work = (struct workspace *)scratch->vectors;

	for_each_pair(i)
		load_text(&work->pair[i], share_of(scratch, count, i), offset,
			  bytes);
	if (count > PAIR_LANES && steps > LAG)
		crypt_two(work, steps, bytes);
	else
		for_each_pair(i)
			crypt_one(&work->pair[i], &work->constants, steps,
				  bytes);
	for_each_pair(i)
		store_text(&work->pair[i], share_of(scratch, count, i), offset,
			   bytes);
}

static void vector_advance(struct lz_scratch *scratch, unsigned int count,
			   u32 steps, size_t bytes)
{
	struct workspace *work = (struct workspace *)scratch->vectors;
	size_t at = 0;

	init_constants(&work->constants);
	for_each_pair(i)
		load_states(&work->pair[i], share_of(scratch, count, i));
	/* With its size a constant, a whole block is copied with no tests. */
	for (; bytes - at >= BLOCK_SIZE; at += BLOCK_SIZE)
		crypt_block(scratch, count, steps, at, BLOCK_SIZE);
	if (at < bytes)
		crypt_block(scratch, count, steps, at, bytes - at);
	for_each_pair(i)
		store_states(&work->pair[i], share_of(scratch, count, i));
}

#endif
