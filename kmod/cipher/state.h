/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The integer half of a byte's work, for one lane. No branch and no address
 * depends on the state, and every index is a constant once inlined, so that a
 * GPU can keep it all in registers.
 */
#ifndef LZ_STATE_H
#define LZ_STATE_H

#include "lane.h"

/* A state word holds the coordinate, then mu, omega and the drawn byte. */
#define LZ_COORD_BITS 52
#define LZ_COORD_MASK (((u64)1 << LZ_COORD_BITS) - 1)
#define LZ_MU_SHIFT 52
#define LZ_OMEGA_SHIFT 54
#define LZ_DRAWN_SHIFT 56

struct lz_selector {
	u32 mu;
	u32 omega;
	u32 drawn;
};

/* A point is a struct lz_state, unpacked. */
struct lz_point {
	s64 r[3];
	struct lz_selector sel[3];
};

LZ_INLINE s64 lz_word_coord(u64 word)
{
	return (s64)(word << (64 - LZ_COORD_BITS)) >> (64 - LZ_COORD_BITS);
}

LZ_INLINE void lz_unpack(struct lz_point *p, const struct lz_state *state)
{
	for (int i = 0; i < 3; i++) {
		u64 word = state->word[i];

		p->r[i] = lz_word_coord(word);
		p->sel[i].mu = (word >> LZ_MU_SHIFT) & 3;
		p->sel[i].omega = (word >> LZ_OMEGA_SHIFT) & 3;
		p->sel[i].drawn = word >> LZ_DRAWN_SHIFT;
	}
}

LZ_INLINE void lz_pack(struct lz_state *state, const struct lz_point *p)
{
	for (int i = 0; i < 3; i++)
		state->word[i] = ((u64)p->r[i] & LZ_COORD_MASK) |
				 (u64)p->sel[i].mu << LZ_MU_SHIFT |
				 (u64)p->sel[i].omega << LZ_OMEGA_SHIFT |
				 (u64)p->sel[i].drawn << LZ_DRAWN_SHIFT;
}

/* Returns all ones if @a equals @b, and else zero. */
LZ_INLINE s64 lz_mask_equal(u32 a, u32 b)
{
	return ((s64)(a ^ b) - 1) >> 63;
}

/* A selector chooses among twelve bytes: the low four of x, of y and of z. */
LZ_INLINE u32 lz_choice(const struct lz_selector *sel)
{
	return 4 * sel->mu + sel->omega;
}

LZ_INLINE u32 lz_selected_byte(const struct lz_point *p,
			       const struct lz_selector *sel)
{
	/*
	 * x and y share one word and z has another; mod 64, one shift suits
	 * both.
	 */
	u64 xy = (u32)p->r[0] | (u64)p->r[1] << 32;
	u64 word = xy ^ ((xy ^ p->r[2]) & -(u64)(sel->mu >> 1));

	return (word >> (8 * lz_choice(sel) & 63)) & 0xff;
}

LZ_INLINE void lz_draw(struct lz_point *p)
{
	struct lz_selector *sel = p->sel;
	u32 clash = lz_mask_equal(lz_choice(&sel[0]), lz_choice(&sel[1]));

	sel[1].omega = (sel[1].omega - clash) & 3;
	sel[0].drawn = lz_selected_byte(p, &sel[0]);
	sel[1].drawn = lz_selected_byte(p, &sel[1]);
	sel[2].drawn = lz_selected_byte(p, &sel[2]);
}

/* Returns 10^(10 - omega). The shift picks one of 1000, 100, 10 and 1. */
LZ_INLINE s64 lz_nudge_unit(u32 omega)
{
	return (s64)10000000 *
	       (((u64)0x0001000a006403e8 >> (16 * omega & 63)) & 0xffff);
}

/* Before the Euler steps, this ciphers a byte and nudges the point with it. */
LZ_INLINE u8 lz_absorb(struct lz_point *p, u8 in, bool decrypt)
{
	u32 pad = p->sel[0].drawn + p->sel[1].drawn;
	u8 out = decrypt ? in - pad : in + pad;
	s64 nudge = (decrypt ? out : in) * lz_nudge_unit(p->sel[2].omega);
	s64 to_y = nudge & -(s64)(p->sel[2].mu & 1);
	s64 to_z = nudge & -(s64)(p->sel[2].mu >> 1);

	p->r[0] += nudge - to_y - to_z;
	p->r[1] += to_y;
	p->r[2] += to_z;
	return out;
}

LZ_INLINE void lz_turn(struct lz_selector *sel, const struct lz_selector *next)
{
	u32 sum = sel->mu + sel->drawn;

	/*
	 * This is mod 3 for sums below 512, without a division, whose time may
	 * vary.
	 */
	sel->mu = sum - 3 * (sum * 171 >> 9);
	sel->omega = (sel->omega + next->drawn) & 3;
}

LZ_INLINE void lz_turn_all(struct lz_point *p)
{
	lz_turn(&p->sel[0], &p->sel[1]);
	lz_turn(&p->sel[1], &p->sel[2]);
	lz_turn(&p->sel[2], &p->sel[0]);
}

/* After the Euler steps, this turns the selectors, draws, and adds the kick. */
LZ_INLINE void lz_settle(struct lz_point *p, const s64 kick[3])
{
	lz_turn_all(p);
	lz_draw(p);
	p->r[0] += kick[0];
	p->r[1] += kick[1];
	p->r[2] += kick[2];
}

#endif
