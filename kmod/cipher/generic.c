// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The integer back end, for wherever the FPU may not be used. */
#include "backend.h"
#include "softfloat.h"
#include "state.h"

/* These are the constants of euler.h, as a mantissa and an exponent. */
static const struct lz_soft A = { 0x1ccccccccccccd, -1 - 52 };
static const struct lz_soft B = { 0x1fae147ae147ae, -1 - 52 };
static const struct lz_soft D = { 0x1f258bf258bf26, -1 - 52 };
static const struct lz_soft K = { 0x18777e75094fc3, -11 - 52 };
static const struct lz_soft X_DOWN = { 0x1203af9ee75616, -50 - 52 };
static const struct lz_soft YW_DOWN = { 0x1cd2b297d889bc, -54 - 52 };
static const struct lz_soft X_UP = { 0x1c6bf526340000, 49 - 52 };
static const struct lz_soft YW_UP = { 0x11c37937e08000, 53 - 52 };

static void iterate(s64 r[3], u32 steps)
{
	struct lz_soft x = lz_soft_mul(lz_soft_make(r[0], 0), X_DOWN);
	struct lz_soft y = lz_soft_mul(lz_soft_make(r[1], 0), YW_DOWN);
	struct lz_soft w = lz_soft_mul(lz_soft_make(LZ_RHO - r[2], 0), YW_DOWN);

	for (u32 i = 0; i < steps; i++) {
		struct lz_soft xy = lz_soft_mul(x, y);
		struct lz_soft xw = lz_soft_mul(x, w);

		x = lz_soft_add(lz_soft_mul(A, x), y);
		y = lz_soft_add(lz_soft_mul(B, y), xw);
		w = lz_soft_add(lz_soft_mul(D, w), lz_soft_sub(K, xy));
	}

	r[0] = lz_soft_rint(lz_soft_mul(x, X_UP));
	r[1] = lz_soft_rint(lz_soft_mul(y, YW_UP));
	r[2] = LZ_RHO - lz_soft_rint(lz_soft_mul(w, YW_UP));
}

static void advance(struct lz_scratch *scratch, unsigned int count, u32 steps,
		    size_t bytes)
{
	struct lz_lane *lane = scratch->group[0];
	struct lz_point p;

	lz_unpack(&p, &lane->state);
	for (size_t i = 0; i < bytes; i++) {
		lane->dst[i] = lz_absorb(&p, lane->src[i], lane->decrypt);
		iterate(p.r, steps);
		lz_settle(&p, lane->kick);
	}
	lz_pack(&lane->state, &p);
	lz_wipe(&p, sizeof(p));
}

const struct lz_backend lz_backend_generic = {
	.name = "generic",
	.width = 1,
	.min_lanes = 1,
	.step_ns = 50,
	.advance = advance,
};
