// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The AVX-512 back end: vector.h, at 512 bits. */
#define LZ_VECTOR_BYTES 64
#include "vector.h"

const struct lz_backend lz_backend_avx512 = {
	.name = "avx512",
	.width = VECTOR_LANES,
	.min_lanes = 9,
	.narrower = &lz_backend_avx2,
	.step_ns = 6,
	.advance = vector_advance,
};
