/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Telling gcc and clang what belongs in registers. */
#ifndef LZ_COMPILER_H
#define LZ_COMPILER_H

#if defined(__CHECKER__)
#define LZ_UNROLLED
#elif defined(__clang__)
#define LZ_UNROLLED _Pragma("clang loop unroll(full)")
#else
#define LZ_UNROLLED _Pragma("GCC unroll 4")
#endif

/* This loop is fully unrolled, so arrays indexed by @i can be registers. */
#define lz_for_each(i, n) LZ_UNROLLED for (unsigned int i = 0; i < (n); i++)

/*
 * This marks a loop that needs every vector register, and touches only the
 * scratch. KASAN's calls would save them all, in a frame of over 2 KiB. Outside
 * the kernel frames may be large, and gcc 12 crashes on exempting a function.
 */
#ifdef __KERNEL__
#define LZ_INNER_LOOP \
	static __attribute__((__noinline__, __no_sanitize_address__))
#else
#define LZ_INNER_LOOP static __attribute__((__noinline__))
#endif

/* After this, values are read from memory again and not kept in registers. */
#define lz_barrier() __asm__ volatile("" ::: "memory")

#endif
