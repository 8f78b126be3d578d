// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The scalar back end: the quickest for a lone lane.
 *
 * A lone lane's speed is the length of its dependency chain. So the point stays
 * in floating-point registers, biased, from one byte to the next. The integer
 * work only says what to subtract from it, and when encrypting that is known a
 * whole byte ahead.
 */
#include "backend.h"
#include "compiler.h"
#include "scalar.h"

struct workspace {
	struct lz_point point;
	s64 origin[3]; /* subtracting it removes the bias and adds the kick */
	/*
	 * These stay in memory, or gcc keeps them in registers and spills the
	 * point.
	 */
	double up[3], bias[3], down[3];
};

LZ_INLINE void fly(double v[3], u32 steps)
{
	for (; steps; steps--)
		lz_euler_step(v[0], v[1], v[2]);
}

LZ_INLINE void crypt_lane(struct workspace *work, const u8 *src, u8 *dst,
			  u32 steps, size_t bytes, bool decrypt)
{
	struct lz_point p = work->point;
	union lz_binary64 biased[3];

	lz_for_each(i, 3)
		biased[i].bits = p.r[i] + work->origin[i] - LZ_ORIGIN(i);

	for (size_t at = 0; at < bytes; at++) {
		double v[3];

		/* Absorbing from zero leaves just the nudge in p.r. */
		lz_for_each(i, 3)
			p.r[i] = 0;
		dst[at] = lz_absorb(&p, src[at], decrypt);
		lz_for_each(i, 3) {
			union lz_binary64 origin = { .bits = work->origin[i] -
							     p.r[i] };

			v[i] = (biased[i].value - origin.value) * work->down[i];
		}
		/*
		 * The selectors turn halfway, where the CPU can overlap that
		 * work with steps.
		 */
		fly(v, steps / 2);
		lz_turn_all(&p);
		fly(v, steps - steps / 2);
		lz_barrier();
		/* The bias leaves alone the low 32 bits, which are all that is drawn. */
		lz_for_each(i, 3) {
			biased[i].value = v[i] * work->up[i] + work->bias[i];
			p.r[i] = biased[i].bits;
		}
		lz_draw(&p);
	}

	lz_for_each(i, 3) {
		work->point.r[i] = biased[i].bits - work->origin[i] +
				   LZ_ORIGIN(i);
		work->point.sel[i] = p.sel[i];
	}
}

static void advance(struct lz_scratch *scratch, unsigned int count, u32 steps,
		    size_t bytes)
{
	struct workspace *work = (struct workspace *)scratch->vectors;
	struct lz_lane *lane = scratch->group[0];

	lz_unpack(&work->point, &lane->state);
	lz_for_each(i, 3) {
		work->origin[i] = LZ_BIAS_BITS + LZ_ORIGIN(i) - lane->kick[i];
		work->up[i] = LZ_UP(i);
		work->bias[i] = LZ_BIAS + LZ_ORIGIN(i);
		work->down[i] = LZ_DOWN(i);
	}
	lz_barrier();

	/*
	 * Each direction has its own code, so encrypting need not await the
	 * draw.
	 */
	if (lane->decrypt)
		crypt_lane(work, lane->src, lane->dst, steps, bytes, true);
	else
		crypt_lane(work, lane->src, lane->dst, steps, bytes, false);
	lz_pack(&lane->state, &work->point);
}

const struct lz_backend lz_backend_scalar = {
	.name = "scalar",
	.width = 1,
	.min_lanes = 1,
	.step_ns = 3,
	.advance = advance,
};
