/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The work on a byte, as in state.h and scalar.h, for many lanes at a time.
 *
 * Selectors read only the low 32 bits of a coordinate, so one vector of words
 * serves a pair of vectors of doubles, its two halves. A lane's three selectors
 * share its word, so one byte shuffle draws for them all:
 *
 *	byte		3	2	1	0
 *	selector	1	-	0	2
 *
 * Shifting each 16 bits down by 8 then leaves just the two that make the pad.
 */
#ifndef LZ_PAIR_H
#define LZ_PAIR_H

#include "euler.h"
#include "isa.h"
#include "state.h"

#define PAIR_LANES VECTOR_WORDS

/* Text is transposed this many bytes of each lane at a time. */
#define BLOCK_SIZE 64

/*
 * SELECTOR_SHIFT() says where selector @i lies in a word. Each byte of
 * NEIGHBOURS gives the place of the selector that comes after that byte's own.
 */
#define SELECTOR_SHIFT(i) ((i) == 2 ? 0 : 8 + 16 * (i))
#define NEIGHBOURS 0x00020301

#define for_each_coord(h, i) \
	lz_for_each(h, 2)    \
		lz_for_each(i, 3)

/**
 * struct pair - as many lanes as a vector has words
 * @point: by half and coordinate, as biased doubles, not yet kicked
 * @origin: subtracting it removes the bias and adds the kick
 * @mu01: mu_0 and mu_1, in 16 bits each
 * @mu2: mu_2
 * @omega: in a byte each, of which only the low two bits count
 * @drawn: in a byte each
 * @decrypt: all ones or zero
 * @text: four bytes in each word
 */
struct pair {
	union longs point[2][3], origin[2][3];
	u32v mu01, mu2, omega, drawn;
	union words decrypt;
	union words text[BLOCK_SIZE / 4];
};

/* A flight is a pair's points in registers: biased, or scaled for Euler steps. */
struct flight {
	f64v r[2][3];
};

/* These stay in memory, or compilers keep them in registers and spill points. */
struct constants {
	f64v a, b, d, k;
	f64v up[3], bias[3], down[3];
};

LZ_INLINE void init_constants(struct constants *c)
{
	const f64v zero = { 0 };

	c->a = zero + LZ_A;
	c->b = zero + LZ_B;
	c->d = zero + LZ_D;
	c->k = zero + LZ_K;
	lz_for_each(i, 3) {
		c->up[i] = zero + LZ_UP(i);
		c->bias[i] = zero + (LZ_BIAS + LZ_ORIGIN(i));
		c->down[i] = zero + LZ_DOWN(i);
	}
}

/* Begins with the lanes' state words in @point, and their kicks in @origin. */
LZ_INLINE void unpack(struct pair *pair)
{
	u32v mu[3];

	pair->omega = splat(0);
	pair->drawn = splat(0);
	lz_for_each(i, 3) {
		u32v top = narrow(pair->point[0][i].all >> 32,
				  pair->point[1][i].all >> 32);

		mu[i] = top >> (LZ_MU_SHIFT - 32) & 3;
		pair->omega |= (top >> (LZ_OMEGA_SHIFT - 32) & 3)
			       << SELECTOR_SHIFT(i);
		pair->drawn |= top >> (LZ_DRAWN_SHIFT - 32)
					      << SELECTOR_SHIFT(i);
	}
	pair->mu01 = mu[0] | mu[1] << 16;
	pair->mu2 = mu[2];

	for_each_coord(h, i) {
		u64v *point = &pair->point[h][i].all;
		u64v *origin = &pair->origin[h][i].all;

		/*
		 * The bias has one mantissa bit set, where a 52-bit coordinate
		 * has its sign. So the XOR adds the signed coordinate to the
		 * bias, with no need to extend it.
		 */
		*point = ((*point & LZ_COORD_MASK) ^ LZ_BIAS_BITS) - *origin;
		*origin = LZ_BIAS_BITS + LZ_ORIGIN(i) - *origin;
	}
}

/* Leaves the lanes' state words in @point. */
LZ_INLINE void pack(struct pair *pair)
{
	u32v mu[3] = { pair->mu01 & 3, pair->mu01 >> 16, pair->mu2 };

	for_each_coord(h, i) {
		u32v omega = pair->omega >> SELECTOR_SHIFT(i) & 3;
		u32v drawn = pair->drawn >> SELECTOR_SHIFT(i);
		u32v top = mu[i] << (LZ_MU_SHIFT - 32) |
			   omega << (LZ_OMEGA_SHIFT - 32) |
			   drawn << (LZ_DRAWN_SHIFT - 32);
		u64v *point = &pair->point[h][i].all;

		*point += LZ_ORIGIN(i) - pair->origin[h][i].all;
		*point = (*point & LZ_COORD_MASK) | widen(splat(0), top, h);
	}
}

/* This avoids an array index, which some kernels would check with a call. */
LZ_INLINE union words *text_word(struct pair *pair, size_t at)
{
	union words *text = pair->text;

	return text + at / 4;
}

LZ_INLINE void load_flight(struct flight *f, const struct pair *pair)
{
	for_each_coord(h, i)
		f->r[h][i] = (f64v)pair->point[h][i].all;
}

/* Ends a block of @bytes bytes. */
LZ_INLINE void store_flight(struct pair *pair, const struct flight *f,
			    size_t bytes)
{
	for_each_coord(h, i)
		pair->point[h][i].all = (u64v)f->r[h][i];
	/* The output in an unfinished word is still at its top. */
	if (bytes % 4)
		text_word(pair, bytes)->all >>= 32 - 8 * (u32)(bytes % 4);
}

/* Ciphers byte @at of the block, and returns the plaintext. */
LZ_INLINE u32v absorb(struct pair *pair, size_t at)
{
	u32v *text = &text_word(pair, at)->all;
	u32v drawn01 = (u32v)((u16v)pair->drawn >> 8);
	u32v pad = drawn01 + (drawn01 >> 16);
	u32v plain = (*text - (pad & pair->decrypt.all)) & 0xff;
	u32v out = plain + (pad & ~pair->decrypt.all);

	/* Input leaves a word at the bottom as output enters at the top. */
	*text = *text >> 8 | out << 24;
	return plain;
}

/* Absorbs byte @at, nudges and kicks the points, and scales them for steps. */
LZ_INLINE void take_off(struct pair *pair, struct flight *f,
			const struct constants *c, size_t at)
{
	/* 10^(10 - omega) does not fit in a word, so 10^7 of it comes later. */
	u32v nudges = mul_small(absorb(pair, at),
				pick_word(pair->omega, 1000, 100, 10, 1));

	for_each_coord(h, i) {
		u64v tagged = widen(nudges, pair->mu2, h);
		u64v nudge = mul_low(tagged, 10000000);
		u64v r = add_if_tagged((u64v)f->r[h][i], nudge, tagged, i);

		f->r[h][i] = ((f64v)r - (f64v)pair->origin[h][i].all) *
			     c->down[i];
	}
}

/* The barrier leaves the constants as memory operands: AVX2 has no room. */
LZ_INLINE void step(struct flight *f, const struct constants *c)
{
	lz_for_each(h, 2) {
		f64v *r = f->r[h];

		lz_barrier();
		lz_euler_step_by(r[0], r[1], r[2], c->a, c->b, c->d, c->k);
	}
}

/*
 * Takes each 16 bits, if below 2^13, mod 3. The product is the fractional part
 * of a third of the value, whose top two bits are the remainder.
 */
LZ_INLINE u32v mod3(u32v halves)
{
	return (u32v)((u16v)halves * 0x5556 >> 14);
}

/* The new selectors need only the last draw, and so wait for no Euler step. */
LZ_INLINE void turn(struct pair *pair)
{
	u32v drawn = pair->drawn, omega, choices, clash;

	pair->mu01 = mod3(pair->mu01 + (u32v)((u16v)drawn >> 8));
	pair->mu2 = mod3(pair->mu2 + (drawn & 0xff));
	omega = (u32v)((u8v)pair->omega +
		       (u8v)pick_bytes(drawn, splat(NEIGHBOURS)));

	/* Where selectors 0 and 1 make the same choice, omega_1 moves on. */
	choices = (omega & 0x03000300) | pair->mu01;
	clash = (u32v)((s16v)splat(1 << SELECTOR_SHIFT(1)) &
		       ((u16v)choices == (u16v)(choices << 16)));
	pair->omega = omega + clash;
}

/* Rounds the points, and draws from them. */
LZ_INLINE void land(struct pair *pair, struct flight *f,
		    const struct constants *c)
{
	u8v mu = (u8v)(pair->mu01 << 8 | pair->mu2);
	s8v is_y = (s8v)(mu == 1), is_z = (s8v)(mu == 2), bytes[3];

	lz_for_each(i, 3) {
		lz_for_each(h, 2)
			f->r[h][i] = f->r[h][i] * c->up[i] + c->bias[i];
		bytes[i] = (s8v)pick_bytes(narrow((u64v)f->r[0][i],
						  (u64v)f->r[1][i]),
					   pair->omega);
	}
	pair->drawn = (u32v)choose(is_z, bytes[2],
				   choose(is_y, bytes[1], bytes[0]));
}

#endif
