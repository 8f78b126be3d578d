// SPDX-License-Identifier: GPL-2.0-only
/* The core's vector back end, on WebAssembly's 128-bit vectors. */
#define LZ_VECTOR_BYTES 16
#include "cipher/vector.h"
#include "simd128.h"

const struct lz_backend lz_backend_simd128 = {
	.name = "simd128",
	.width = VECTOR_LANES,
	.min_lanes = 2,
	.narrower = &lz_backend_scalar,
	.step_ns = 5,
	.advance = vector_advance,
};
