// SPDX-License-Identifier: GPL-2.0-only
/* The known answers refuse every way that a compiler could fuse the cipher. */
#include <errno.h>
#include <math.h>

#include "cipher/kat.h"
#include "cipher/scalar.h"
#include "engine.h"
#include "ktap.h"

/* Each product that feeds a sum. Y has two, and can take in only one. */
enum fused {
	ROUND_X = 1 << 0,
	ROUND_Y = 1 << 1,
	ROUND_W = 1 << 2,
	A_X = 1 << 3,
	X_Y = 1 << 4,
	D_W = 1 << 5,
	B_Y = 1 << 6,
	X_W = 1 << 7,
};

#define WAYS (B_Y | X_W)
#define ROUNDINGS (ROUND_X | ROUND_Y | ROUND_W)

struct arithmetic {
	struct lorenz_engine engine;
	unsigned int fused;
	double (*nearest)(double value);
};

static double madd(const struct arithmetic *how, enum fused which, double a,
		   double b, double c)
{
	return how->fused & which ? fma(a, b, c) : a * b + c;
}

static s64 to_integer(const struct arithmetic *how, enum fused which,
		      double value, double scale)
{
	if (how->fused & which)
		return (s64)(fma(value, scale, LZ_BIAS) - LZ_BIAS);
	return (s64)how->nearest(value * scale);
}

static void iterate(const struct arithmetic *how, s64 r[3], u32 steps)
{
	double x = (double)r[0] * LZ_X_DOWN, y = (double)r[1] * LZ_YW_DOWN;
	double w = (double)(LZ_RHO - r[2]) * LZ_YW_DOWN;

	while (steps--) {
		double next_x = madd(how, A_X, LZ_A, x, y);
		double next_y = how->fused & X_W ?
					fma(x, w, LZ_B * y) :
					madd(how, B_Y, LZ_B, y, x * w);

		w = madd(how, D_W, LZ_D, w, madd(how, X_Y, -x, y, LZ_K));
		x = next_x;
		y = next_y;
	}
	r[0] = to_integer(how, ROUND_X, x, LZ_X_UP);
	r[1] = to_integer(how, ROUND_Y, y, LZ_YW_UP);
	r[2] = LZ_RHO - to_integer(how, ROUND_W, w, LZ_YW_UP);
}

static int run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
		     size_t count, u32 steps)
{
	for (struct lz_lane *lane = lanes; lane < lanes + count; lane++) {
		struct lz_point p;

		lz_unpack(&p, &lane->state);
		for (; lane->len; lane->len--) {
			*lane->dst++ = lz_absorb(&p, *lane->src++,
						 lane->decrypt);
			iterate((struct arithmetic *)engine, p.r, steps);
			lz_settle(&p, lane->kick);
		}
		lz_pack(&lane->state, &p);
	}
	return 0;
}

static void close_nothing(struct lorenz_engine *engine)
{
}

static const struct engine_ops ops = {
	.run_lanes = run_lanes,
	.close = close_nothing,
};

/* The module checks lanes, each way; the kernel engine sees only the text. */
static unsigned int lorenz16_refusals(struct arithmetic *how)
{
	const struct lz_kat *kat = lz_kats;
	struct lz_lane lanes[2];
	u8 out[2][LZ_KAT_SIZE];

	while (strcmp(kat->name, "lorenz16") != 0)
		kat++;
	lz_kat_prepare(kat, lanes, 2, (u8 *)out);
	run_lanes(&how->engine, lanes, 2, kat->steps);
	return !lz_kat_passed(kat, lanes, 2, (u8 *)out) +
	       !!memcmp(out[0], kat->ciphertext, LZ_KAT_SIZE) +
	       !!memcmp(out[1], lz_kat_plaintext, LZ_KAT_SIZE);
}

#define ALL_CHECKS 4

static unsigned int refusals(unsigned int fused, double (*nearest)(double))
{
	struct arithmetic how = { { .ops = &ops }, fused, nearest };
	struct lorenz_engine *engine = &how.engine;

	return lorenz16_refusals(&how) + (lz_engine_admit(&engine) == -EILSEQ);
}

static double ties_up(double value)
{
	return floor(value + 0.5);
}

static double ties_down(double value)
{
	return ceil(value - 0.5);
}

int main(void)
{
	unsigned int alike = 0, all = 0;

	ktap_test(!refusals(0, rint), "exact arithmetic passes");
	for (unsigned int fused = 1; fused < WAYS; fused++) {
		unsigned int rounding = fused & ROUNDINGS;

		if (refusals(fused, rint) != ALL_CHECKS) {
			ktap_note("fusing %#x gets past a check", fused);
			continue;
		}
		all++;
		alike += !rounding || rounding == ROUNDINGS;
	}
	ktap_test(alike == 47,
		  "47 fusings of the step and rounding are refused");
	ktap_test(all == 191,
		  "so are all 191, with each coordinate on its own");
	ktap_test(refusals(0, round) == ALL_CHECKS &&
			  refusals(0, ties_up) == ALL_CHECKS &&
			  refusals(0, ties_down) == ALL_CHECKS,
		  "so are ties that round away from zero, up or down");
	return ktap_finish();
}
