// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The NEON back end: vector.h, at 128 bits. */
#define LZ_VECTOR_BYTES 16
#include "vector.h"

const struct lz_backend lz_backend_neon = {
	.name = "neon",
	.width = VECTOR_LANES,
	.min_lanes = 2,
	.narrower = &lz_backend_scalar,
	.step_ns = 5,
	.advance = vector_advance,
};
