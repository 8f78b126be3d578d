/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The ciphertext byte after a probe, as a polynomial in the probe, mod 256.
 *
 * A curve's terms are its coefficients in polynomials that are orthonormal over
 * the probes, so that the cipher's rounding adds the same small, independent
 * error to each.
 */
#ifndef LAB_RECOVER_CURVE_H
#define LAB_RECOVER_CURVE_H

#include <stdbool.h>

#include "recover/questions.h"

#define ORDERS 8

/* What depends on the probes alone. */
struct basis {
	/* Row i predicts the value at probe i from those before it. */
	double predictor[PROBES][PROBES];
	double polynomial[ORDERS][PROBES];
	/*
	 * Adding 256 * (P choose k) changes no byte, and adds row k to the
	 * terms. So term k is known only modulo wrap[k][k], its period.
	 */
	double wrap[ORDERS][ORDERS];
	/* A smooth function's value at node i adds row i to its terms. */
	double node[ORDERS];
	double node_terms[ORDERS][ORDERS];
};

struct curve {
	/* Whether a polynomial fits. If not, the rest means nothing. */
	bool fits;
	double term[ORDERS];
	/* The highest order that stands clear of the rounding. */
	int degree;
	/* The bytes, with the multiples of 256 that make them smooth. */
	double unwrapped[PROBES];
};

void basis_init(struct basis *basis);
void curve_fit(struct curve *curve, const struct basis *basis,
	       const struct answers *answers, size_t position);

/* The unwrapped bytes, less their fit by the first @orders polynomials. */
void curve_remainder(double left[PROBES], const struct curve *curve,
		     const struct basis *basis, int orders);

#endif
