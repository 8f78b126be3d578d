/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Five operations that are an instruction or two on most CPUs, but that
 * compilers do not find by themselves. Each ends in its portable form, which
 * says what it means. None branches on a value or makes an address of one.
 */
#ifndef LZ_ISA_H
#define LZ_ISA_H

#include "simd.h"

/* The compilers' builtins take these types. */
typedef long long s64v VECTOR;
typedef int s32v VECTOR;
typedef short s16v VECTOR;
typedef char charv VECTOR;
typedef signed char s8v VECTOR;

/* x86() calls a builtin at this width. */
#if defined(__CHECKER__)
/* sparse knows none of the builtins, so it gets the portable forms. */
#elif LZ_VECTOR_BYTES == 64 && defined(__AVX512BW__)
#define HAVE_AVX
#define HAVE_MASK_REGISTERS
#ifdef __clang__
#define x86(name, result, a, b) ((result)__builtin_ia32_##name##512(a, b))
#else
#define x86(name, result, a, b) \
	__builtin_ia32_##name##512_mask(a, b, (result)splat(0), -1)
#endif
#elif LZ_VECTOR_BYTES == 32 && defined(__AVX2__)
#define HAVE_AVX
#define x86(name, result, a, b) ((result)__builtin_ia32_##name##256(a, b))
#elif LZ_VECTOR_BYTES == 16 && defined(__SSE2__)
#define x86(name, result, a, b) ((result)__builtin_ia32_##name##128(a, b))
#elif LZ_VECTOR_BYTES == 16 && defined(__aarch64__)
#define HAVE_NEON
#elif LZ_VECTOR_BYTES == 16 && defined(__wasm_simd128__)
#define HAVE_WASM
#endif

/* look_up() gives byte @index, from 0 to 15, of the same 128 bits of @table. */
#if defined(HAVE_AVX)
#define look_up(table, index) x86(pshufb, charv, (charv)(table), (charv)(index))
#elif defined(HAVE_WASM)
#define look_up(table, index) \
	__builtin_wasm_swizzle_i8x16((s8v)(table), (s8v)(index))
#elif defined(HAVE_NEON)
#define look_up(table, index)                          \
	({                                             \
		u32v found;                            \
		__asm__("tbl %0.16b, {%1.16b}, %2.16b" \
			: "=w"(found)                  \
			: "w"(table), "w"(index));     \
		found;                                 \
	})
#endif

/* Each byte of @index, mod 4, picks a byte of the same word of @words. */
LZ_INLINE u32v pick_bytes(u32v words, u32v index)
{
#ifdef look_up
	const u32v starts = { ALL_128(0, 0x04040404, 0x08080808, 0x0c0c0c0c) };

	return (u32v)look_up(words, (index & 0x03030303) | starts);
#else
	u8v distance = ((u8v)index - (u8v)splat(0x03020100)) & 3;
	u32v picked = { 0 };

	lz_for_each(i, 4) {
		picked |= words & (u32v)(distance == (u8)i);
		words = words >> 8 | words << 24;
	}
	return picked;
#endif
}

/* Each word of @index, mod 4, picks @a, @b, @c or @d. */
LZ_INLINE u32v pick_word(u32v index, u32 a, u32 b, u32 c, u32 d)
{
#ifdef HAVE_AVX
	const u32v table = { ALL_128(a, b, c, d) };

	return (u32v)x86(vpermilvarps, f32v, (f32v)table, (s32v)index);
#else
	u32v odd = (u32v)((s32v)(index << 31) >> 31);
	u32v high = (u32v)((s32v)(index << 30) >> 31);

	return choose(high, choose(odd, d, c), choose(odd, b, a));
#endif
}

/* Multiplies factors below 2^15, more quickly than a 32-bit multiply does. */
LZ_INLINE u32v mul_small(u32v a, u32v b)
{
#ifdef x86
	return (u32v)x86(pmaddwd, s32v, (s16v)a, (s16v)b);
#else
	return a * b;
#endif
}

/* Returns the low word of each long, times @factor. */
LZ_INLINE u64v mul_low(u64v longs, u32 factor)
{
#if defined(x86)
	return (u64v)x86(pmuludq, s64v, (s32v)longs, (s32v)splat(factor));
#elif defined(HAVE_NEON)
	u64v product;

	__asm__("umull %0.2d, %1.2s, %2.2s"
		: "=w"(product)
		: "w"(narrow(longs, longs)), "w"(splat(factor)));
	return product;
#else
	return (longs & 0xffffffff) * factor;
#endif
}

/* Adds @term where the high word of @tags, which is 0, 1 or 2, equals @tag. */
LZ_INLINE u64v add_if_tagged(u64v sum, u64v term, u64v tags, u32 tag)
{
#ifdef HAVE_MASK_REGISTERS
	u64v bits = widen(splat(0), splat(tag ? tag : 3), 0);
	u8 mask;

	if (tag)
		__asm__("vptestmq %2, %1, %0"
			: "=Yk"(mask)
			: "v"(tags), "v"(bits));
	else
		__asm__("vptestnmq %2, %1, %0"
			: "=Yk"(mask)
			: "v"(tags), "v"(bits));
	__asm__("vpaddq %1, %0, %0%{%2%}" : "+v"(sum) : "v"(term), "Yk"(mask));
	return sum;
#else
	u32v high = shuffle((u32v)tags, (u32v)tags, ODDS_TWICE);

	return sum + (term & (u64v)(high == tag));
#endif
}

#endif
