/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Enclosures: where the cipher's Euler steps can take a whole box of points.
 *
 * Each of X, Y and W is an affine form. For the point at position t in the
 * box, with every t[i] in -1..1, the double that the cipher holds is within
 * "error" of middle + slope . t. Plain intervals would forget that the three
 * depend on the same t, and would grow far faster.
 */
#ifndef PROOF_ENCLOSURE_H
#define PROOF_ENCLOSURE_H

#include <math.h>

#include "cipher/cipher.h"
#include "cipher/euler.h"
#include "cipher/state.h"
#include "lorenz.h"

/* Any allowed step count is a sum of allowed counts that are below this. */
#define PATH_LENGTH (2 * LORENZ_MIN_STEPS)

/* Within this, z and rho - z both fit a state word and round exactly. */
#define REACH (((s64)1 << (LZ_COORD_BITS - 1)) - LZ_RHO - 1)

/*
 * Every form is given this much for rounding, the cipher's and this file's.
 *
 * A step begins only from forms that bound() has found within REACH, so their
 * sizes are below 2.3 for X and 0.23 for Y and W. Every result in the step is
 * then below 4, and is rounded by at most 2^-52. A coordinate takes fewer than
 * 64 operations, here and in the cipher together, and what follows a rounding
 * in that step magnifies it less than 4 times. The sum is below 2^-44. The
 * constants add nothing, since they are the very doubles that the cipher uses.
 *
 * In the conversions, ROUNDING is over 900 integer units. Their few roundings,
 * the cipher's rint and the truncation in bound() are at most one unit each. So
 * is the difference that it makes to scale up and down again, as the proof does
 * in the middle of a byte and the cipher does not.
 */
#define ROUNDING 0x1p-40

struct form {
	double middle, slope[3], error;
};

static inline double radius(struct form f)
{
	return fabs(f.slope[0]) + fabs(f.slope[1]) + fabs(f.slope[2]) + f.error;
}

/* Returns a * f + g + constant. */
static inline struct form scale_add(double a, struct form f, struct form g,
				    double constant)
{
	struct form sum = { .middle = a * f.middle + g.middle + constant,
			    .error = fabs(a) * f.error + g.error + ROUNDING };

	for (int i = 0; i < 3; i++)
		sum.slope[i] = a * f.slope[i] + g.slope[i];
	return sum;
}

/* Returns sign * f * g. What is not linear in t joins the error. */
static inline struct form product(double sign, struct form f, struct form g)
{
	struct form p = { .middle = sign * f.middle * g.middle,
			  .error = fabs(f.middle) * g.error +
				   fabs(g.middle) * f.error +
				   radius(f) * radius(g) };

	for (int i = 0; i < 3; i++)
		p.slope[i] = sign *
			     (f.middle * g.slope[i] + g.middle * f.slope[i]);
	return p;
}

static inline void enclose(struct form f[3], const struct lz_box *box)
{
	for (int i = 0; i < 3; i++) {
		double middle = (box->low[i] + box->high[i]) / 2.0;

		f[i] = (struct form){ .middle = (middle - LZ_ORIGIN(i)) *
						LZ_DOWN(i),
				      .error = ROUNDING };
		f[i].slope[i] = (box->high[i] - middle) * LZ_DOWN(i);
	}
}

/* This is lz_euler_step(), on forms. */
static inline void step(struct form f[3])
{
	struct form x = f[0], y = f[1], w = f[2];

	f[0] = scale_add(LZ_A, x, y, 0);
	f[1] = scale_add(LZ_B, y, product(1, x, w), 0);
	f[2] = scale_add(LZ_D, w, product(-1, x, y), LZ_K);
}

/* Puts @box around the forms, before and after rint, if they are in REACH. */
static inline bool bound(struct lz_box *box, const struct form f[3])
{
	for (int i = 0; i < 3; i++) {
		double middle = f[i].middle * LZ_UP(i) + LZ_ORIGIN(i);
		double half = (radius(f[i]) + ROUNDING) * fabs(LZ_UP(i));

		/* The test is negated so that a NaN fails it. */
		if (!(fabs(middle) + half < REACH))
			return false;
		box->low[i] = middle - half;
		box->high[i] = middle + half;
	}
	return true;
}

/*
 * Fills @path[n] with a box around where n steps take the points of @from.
 * Fails if they may leave REACH, or if the error passes @tolerance integer units.
 */
static inline bool trace(struct lz_box path[PATH_LENGTH],
			 const struct lz_box *from, double tolerance)
{
	struct form f[3];

	enclose(f, from);
	for (int n = 0; n < PATH_LENGTH; n++) {
		if (n)
			step(f);
		if (!bound(&path[n], f))
			return false;
	}
	return (f[1].error + f[2].error) * LZ_YW_UP <= tolerance;
}

#endif
