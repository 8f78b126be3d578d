/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The lane, the unit of all work.
 *
 * The core is freestanding. Whoever compiles it puts a "port.h" on the include
 * path that provides bool, size_t, u8 to u64, s64, the mem*() functions and
 *
 *	LZ_INLINE		how to declare a function that is always inlined
 *	lz_load_le64(), lz_store_le32(), lz_store_le64()
 *	lz_sha256(data, size, digest)
 *	lz_siphash(data, size, key)	SipHash-2-4 under two 64-bit words
 *	lz_wipe(data, size)
 *
 * This header, state.h, euler.h and scalar.h need only the types and LZ_INLINE.
 * They are also CUDA and OpenCL C, which has no "long long".
 */
#ifndef LZ_LANE_H
#define LZ_LANE_H

#include "port.h"

/* Coordinates are integers; this is 1.0. */
#define LZ_UNIT ((s64)10000000000000)
#define LZ_RHO (28 * LZ_UNIT)

/* Each word holds a coordinate and a selector; state.h has the fields. */
struct lz_state {
	u64 word[3];
};

/*
 * Advancing a lane moves @src and @dst up and @len down. They are the same
 * buffer or do not overlap, and need no alignment.
 */
struct lz_lane {
	struct lz_state state;
	s64 kick[3];
	const u8 *src;
	u8 *dst;
	size_t len;
	bool decrypt;
};

#endif
