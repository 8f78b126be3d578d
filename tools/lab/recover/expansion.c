// SPDX-License-Identifier: GPL-2.0-only
/* Derivatives of the Euler steps, from ten points spread over a cloud. */
#include <math.h>
#include <string.h>

#include "cipher/euler.h"
#include "recover/expansion.h"

/* In standard deviations. The root of 3 matches a normal's fourth moment. */
#define SPREAD 1.7320508075688772

/* Errors from curvature have longer tails than a normal distribution. */
#define BEND_MARGIN 1.5

/* The centre, both ways along each axis, and between each two axes. */
static const signed char stencil[PARTS][3] = {
	{ 0, 0, 0 },  { 1, 0, 0 },  { 0, 1, 0 }, { 0, 0, 1 }, { -1, 0, 0 },
	{ 0, -1, 0 }, { 0, 0, -1 }, { 1, 1, 0 }, { 0, 1, 1 }, { 1, 0, 1 },
};

enum {
	CENTRE,
	AHEAD,
	BEHIND = AHEAD + 3,
	BETWEEN = BEHIND + 3
};

/* lz_iterate() without its rounding, in loops that the compiler vectorises. */
static void iterate(struct expansion *points, unsigned int steps)
{
	double(*x)[ORDERS] = points->part[0], (*y)[ORDERS] = points->part[1];
	double(*z)[ORDERS] = points->part[2];

	for (int p = 0; p < PARTS; p++) {
		for (int n = 0; n < ORDERS; n++) {
			x[p][n] *= LZ_X_DOWN;
			y[p][n] *= LZ_YW_DOWN;
			z[p][n] = (LZ_RHO - z[p][n]) * LZ_YW_DOWN;
		}
	}
	for (unsigned int i = 0; i < steps; i++)
		for (int p = 0; p < PARTS; p++)
			for (int n = 0; n < ORDERS; n++)
				lz_euler_step(x[p][n], y[p][n], z[p][n]);
	for (int p = 0; p < PARTS; p++) {
		for (int n = 0; n < ORDERS; n++) {
			x[p][n] *= LZ_X_UP;
			y[p][n] *= LZ_YW_UP;
			z[p][n] = LZ_RHO - z[p][n] * LZ_YW_UP;
		}
	}
}

static void differentiate(double part[restrict PARTS][ORDERS],
			  double at[restrict PARTS][ORDERS])
{
	const double first = 1 / (2 * SPREAD), second = 1 / (SPREAD * SPREAD);

	memcpy(part[MEAN], at[CENTRE], sizeof(part[MEAN]));
	for (int i = 0; i < 3; i++) {
		for (int n = 0; n < ORDERS; n++) {
			double ahead = at[AHEAD + i][n] - at[CENTRE][n];
			double behind = at[BEHIND + i][n] - at[CENTRE][n];
			double aside = at[BETWEEN + i][n] -
				       at[AHEAD + (i + 1) % 3][n];
			double curvature = (ahead + behind) * second;

			part[MEAN][n] += curvature / 2;
			part[SLOPE + i][n] = (ahead - behind) * first;
			part[BEND + i][n] = curvature * M_SQRT1_2 * BEND_MARGIN;
			part[BEND + 3 + i][n] = (aside - ahead) * second *
						BEND_MARGIN;
		}
	}
}

void expand(struct expansion *expansion, const struct cloud *cloud,
	    const struct basis *basis, unsigned int steps, int nudged,
	    double unit)
{
	struct expansion points;

	for (int c = 0; c < 3; c++) {
		double nudge = c == nudged ? unit : 0;

		for (int p = 0; p < PARTS; p++) {
			double offset = 0;

			for (int i = 0; i < 3; i++)
				offset += cloud->axes[c][i] * stencil[p][i];
			offset = cloud->centre[c] + SPREAD * offset;
			for (int n = 0; n < ORDERS; n++)
				points.part[c][p][n] = offset +
						       nudge * basis->node[n];
		}
	}
	iterate(&points, steps);
	for (int c = 0; c < 3; c++)
		differentiate(expansion->part[c], points.part[c]);
}

/* The constant is taken out first, or its rounding would reach every term. */
static void to_terms(double value[ORDERS], const struct basis *basis)
{
	double term[ORDERS] = { value[0] * basis->wrap[0][0] / 256 };

	for (int n = 1; n < ORDERS; n++)
		for (int k = 0; k < ORDERS; k++)
			term[k] += (value[n] - value[0]) *
				   basis->node_terms[n][k];
	memcpy(value, term, sizeof(term));
}

void expansion_to_terms(struct expansion *expansion, const struct basis *basis)
{
	for (int c = 0; c < 3; c++)
		for (int p = 0; p < PARTS; p++)
			to_terms(expansion->part[c][p], basis);
}
