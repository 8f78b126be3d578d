/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Vectors of LZ_VECTOR_BYTES bytes, in the compilers' own extensions: they need
 * no intrinsics header, and one source serves every instruction set.
 */
#ifndef LZ_SIMD_H
#define LZ_SIMD_H

#include "compiler.h"
#include "lane.h"

/* A word has 32 bits. */
#define VECTOR_WORDS (LZ_VECTOR_BYTES / 4)

#define VECTOR __attribute__((__vector_size__(LZ_VECTOR_BYTES)))
typedef double f64v VECTOR;
typedef float f32v VECTOR;
typedef u64 u64v VECTOR;
typedef u32 u32v VECTOR;
typedef u16 u16v VECTOR;
typedef u8 u8v VECTOR;

union words {
	u32v all;
	u32 lane[VECTOR_WORDS];
};

union longs {
	u64v all;
	u64 lane[VECTOR_WORDS / 2];
};

/* Shuffles stay within each 128 bits, where they are one quick instruction. */
#if LZ_VECTOR_BYTES == 16
#define EACH_128(pattern) pattern(0)
#define ALL_128(...) __VA_ARGS__
#elif LZ_VECTOR_BYTES == 32
#define EACH_128(pattern) pattern(0), pattern(4)
#define ALL_128(...) __VA_ARGS__, __VA_ARGS__
#else
#define EACH_128(pattern) pattern(0), pattern(4), pattern(8), pattern(12)
#define ALL_128(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#endif

#define EVENS(n) (n), (n) + 2, VECTOR_WORDS + (n), VECTOR_WORDS + (n) + 2
#define ODDS_TWICE(n) (n) + 1, (n) + 1, (n) + 3, (n) + 3
#define ZIP_LOW(n) (n), VECTOR_WORDS + (n), (n) + 1, VECTOR_WORDS + (n) + 1
#define ZIP_HIGH(n) ZIP_LOW((n) + 2)

#if defined(__CHECKER__)
/* sparse takes a vector for one of its elements. */
#define shuffle(a, b, ...) ((a) + (b))
#elif defined(__clang__)
#define shuffle(a, b, pattern) __builtin_shufflevector(a, b, EACH_128(pattern))
#else
#define shuffle(a, b, pattern) \
	__builtin_shuffle(a, b, (u32v){ EACH_128(pattern) })
#endif

LZ_INLINE u32v splat(u32 value)
{
	const u32v zero = { 0 };

	return zero + value;
}

/* Takes each bit from @yes where @mask has a one, and from @no elsewhere. */
#define choose(mask, yes, no) (((yes) & (mask)) | ((no) & ~(mask)))

/* Packs the low words of two vectors of longs, the halves, into one vector. */
LZ_INLINE u32v narrow(u64v first, u64v second)
{
	return (u32v)shuffle((f32v)first, (f32v)second, EVENS);
}

/* Undoes narrow() for one @half, and takes the longs' high words from @high. */
LZ_INLINE u64v widen(u32v low, u32v high, unsigned int half)
{
	return (u64v)(half ? shuffle(low, high, ZIP_HIGH) :
			     shuffle(low, high, ZIP_LOW));
}

/* These say from which half, and which long of it, narrow() takes word @n. */
LZ_INLINE unsigned int half_of(unsigned int n)
{
	return n / 2 % 2;
}

LZ_INLINE unsigned int long_of(unsigned int n)
{
	return n / 4 * 2 + n % 2;
}

/* Within each 128 bits, swaps the rows and columns of four vectors. */
LZ_INLINE void transpose(union words rows[4])
{
	lz_for_each(pass, 2) {
		u32v old[4] = { rows[0].all, rows[1].all, rows[2].all,
				rows[3].all };

		lz_for_each(i, 4)
			rows[i].all = (u32v)widen(old[i / 2], old[i / 2 + 2],
						  i % 2);
	}
}

#endif
