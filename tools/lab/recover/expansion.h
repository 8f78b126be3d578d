/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the Euler steps make of a point that is only roughly known, to second
 * order in its error, for several values of a probe at once.
 */
#ifndef LAB_RECOVER_EXPANSION_H
#define LAB_RECOVER_EXPANSION_H

#include "recover/curve.h"

/* The point is centre + axes * u, where u is three standard normal numbers. */
struct cloud {
	double centre[3];
	double axes[3][3];
};

/*
 * A function of u, in parts: its mean, its slope along each u, and what
 * curvature adds to that, as six uncorrelated standard deviations.
 */
enum {
	MEAN,
	SLOPE,
	BEND = SLOPE + 3,
	PARTS = BEND + 6
};

/* Each coordinate after the steps, in the cipher's units. */
struct expansion {
	double part[3][PARTS][ORDERS];
};

/* At each node, where a probe of 1 moves coordinate @nudged by @unit. */
void expand(struct expansion *expansion, const struct cloud *cloud,
	    const struct basis *basis, unsigned int steps, int nudged,
	    double unit);

/* Turns values at the nodes into terms. */
void expansion_to_terms(struct expansion *expansion, const struct basis *basis);

#endif
