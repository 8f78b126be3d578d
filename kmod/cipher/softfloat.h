/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Binary64 addition and multiplication in integers, rounded to nearest even.
 *
 * The exponent is unbounded and zero has no sign, so there are no subnormals,
 * infinities or NaNs. The cipher's values come nowhere near them.
 *
 * This is not constant-time: it branches on whether a value is zero, on which
 * of two exponents is larger and on whether the gap is large. No address
 * depends on a value.
 */
#ifndef LZ_SOFTFLOAT_H
#define LZ_SOFTFLOAT_H

#include "lane.h"

#define LZ_SOFT_PRECISION 53

/* A sum keeps so many bits below its last place, which leaves room to carry. */
#define LZ_SOFT_GUARD 8

/* The value is mant * 2^exp, where mant is 0 or 2^52 <= |mant| <= 2^53. */
struct lz_soft {
	s64 mant;
	int exp;
};

/* Rounds @value / 2^@shift to an integer, ties to even; 0 < @shift < 63. */
LZ_INLINE s64 lz_soft_round_shift(s64 value, int shift)
{
	s64 below_half = (1LL << (shift - 1)) - 1;

	return (value + below_half + ((value >> shift) & 1)) >> shift;
}

/* Rounds @value * 2^@exp to 53 bits; |@value| <= 2^62. */
LZ_INLINE struct lz_soft lz_soft_make(s64 value, int exp)
{
	const int excess = 62 - LZ_SOFT_PRECISION;
	s64 sign = value >> 63;
	int lead;

	if (!value)
		return (struct lz_soft){ 0, 0 };

	/* Move the top bit to 61. A power of two may go to 62 unharmed. */
	lead = __builtin_clzll((((value ^ sign) - sign) - 1) | 1) - 2;
	value = (s64)((u64)value << lead);
	return (struct lz_soft){ lz_soft_round_shift(value, excess),
				 exp - lead + excess };
}

/* Shifts right, keeping in bit 0 whether anything was lost. */
LZ_INLINE s64 lz_soft_shift_sticky(s64 value, int shift)
{
	return (value >> shift) | ((value & ((1LL << shift) - 1)) != 0);
}

LZ_INLINE struct lz_soft lz_soft_add(struct lz_soft a, struct lz_soft b)
{
	const s64 guard = 1 << LZ_SOFT_GUARD;
	int exp = a.exp > b.exp ? a.exp : b.exp;

	if (!b.mant)
		return a;
	if (!a.mant || exp - a.exp > 62)
		return b;
	if (exp - b.exp > 62)
		return a;
	return lz_soft_make(lz_soft_shift_sticky(a.mant * guard, exp - a.exp) +
				    lz_soft_shift_sticky(b.mant * guard,
							 exp - b.exp),
			    exp - LZ_SOFT_GUARD);
}

LZ_INLINE struct lz_soft lz_soft_sub(struct lz_soft a, struct lz_soft b)
{
	return lz_soft_add(a, (struct lz_soft){ -b.mant, b.exp });
}

LZ_INLINE struct lz_soft lz_soft_mul(struct lz_soft a, struct lz_soft b)
{
	const int shift = 2 * LZ_SOFT_PRECISION - 61;
	__int128 product = (__int128)a.mant * b.mant;
	bool lost = (u64)product << (64 - shift);

	return lz_soft_make((s64)(product >> shift) | lost,
			    a.exp + b.exp + shift);
}

/* Rounds @a to the nearest integer, ties to even; |@a| < 2^51. */
LZ_INLINE s64 lz_soft_rint(struct lz_soft a)
{
	if (!a.mant || a.exp < -62)
		return 0;
	return lz_soft_round_shift(a.mant, -a.exp);
}

#endif
