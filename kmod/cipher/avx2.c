// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The AVX2 back end: vector.h, at 256 bits. */
#define LZ_VECTOR_BYTES 32
#include "vector.h"

const struct lz_backend lz_backend_avx2 = {
	.name = "avx2",
	.width = VECTOR_LANES,
	.min_lanes = 2,
	.narrower = &lz_backend_scalar,
	.step_ns = 5,
	.advance = vector_advance,
};
