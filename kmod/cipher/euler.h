/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The Euler step, for doubles or vectors of them. Each operation must be one
 * binary64 operation, rounded to nearest. Reordering and excess precision are
 * refused here. Compilers do not announce fusing: the known answers of kat.h
 * catch that before a back end is used.
 */
#ifndef LZ_EULER_H
#define LZ_EULER_H

#include "lane.h"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__)
#error "reordered floating point changes the ciphertext: drop -ffast-math"
#endif
#ifdef __clang__
/* clang announces only -ffast-math, and not the parts of it. */
#pragma clang fp reassociate(off)
#endif
#if defined(__FLT_EVAL_METHOD__) && __FLT_EVAL_METHOD__ == 2
#error "x87 excess precision changes the ciphertext: use -mfpmath=sse"
#endif

#define LZ_A 0x1.ccccccccccccdp-1 /* 9/10 */
#define LZ_B 0x1.fae147ae147aep-1 /* 99/100 */
#define LZ_D 0x1.f258bf258bf26p-1 /* 73/75 */
#define LZ_K 0x1.8777e75094fc3p-11 /* 7/9375 */

/* DOWN scales integer coordinates to X, or to Y and W; UP scales them back. */
#define LZ_X_DOWN 0x1.203af9ee75616p-50
#define LZ_YW_DOWN 0x1.cd2b297d889bcp-54
#define LZ_X_UP 1e15
#define LZ_YW_UP 1e16

/*
 * These give the same scales for coordinate @i, measured from its origin.
 * Negating is exact and rho is even, so z rounds just as rho - z does.
 */
#define LZ_ORIGIN(i) ((i) == 2 ? LZ_RHO : 0)
#define LZ_DOWN(i) ((i) == 0 ? LZ_X_DOWN : (i) == 1 ? LZ_YW_DOWN : -LZ_YW_DOWN)
#define LZ_UP(i) ((i) == 0 ? LZ_X_UP : (i) == 1 ? LZ_YW_UP : -LZ_YW_UP)

/*
 * Doubles next to the bias are spaced by one. Adding it rounds to the nearest
 * integer, ties to even, and leaves that integer in the low bits, on every
 * instruction set and with no conversion. It holds for magnitudes below 2^51.
 */
#define LZ_BIAS 0x1.8p52
#define LZ_BIAS_BITS ((s64)0x4338000000000000)

/* Subtracting xy - K gives the bits of adding K - xy, and spares K a copy. */
#define lz_euler_step_by(x, y, w, a, b, d, k) \
	do {                                  \
		__typeof__(x) xy = (x) * (y); \
		__typeof__(x) xw = (x) * (w); \
		(x) = (a) * (x) + (y);        \
		(y) = (b) * (y) + xw;         \
		(w) = (d) * (w) - (xy - (k)); \
	} while (0)

#define lz_euler_step(x, y, w) lz_euler_step_by(x, y, w, LZ_A, LZ_B, LZ_D, LZ_K)

#endif
