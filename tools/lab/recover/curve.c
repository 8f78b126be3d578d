// SPDX-License-Identifier: GPL-2.0-only
/* Fits a polynomial to bytes, which show it only modulo 256. */
#include <lapacke.h>

#include "recover/attack.h"

/* Two dropped fractions leave a residual of 0.41; noise leaves about 1.4. */
#define MAX_RESIDUAL 0.65
#define CLEAR_TERM 4

struct basis basis;

/* Chebyshev's polynomials, on 0 to @end, keep the matrices well behaved. */
static double chebyshev(int order, double at, double end)
{
	double x = 2 * at / end - 1;

	return x > 1 ? cosh(order * acosh(x)) : cos(order * acos(x));
}

/* High orders do not show over the first probes, and would magnify errors. */
static int orders_from(int known)
{
	return min_size(min_size(known, ORDERS), (known + 10) / 3);
}

/* Finds the smallest weights that predict each such polynomial exactly. */
static void find_predictor(double weights[PROBES], int known)
{
	double matrix[PROBES][ORDERS], end = fmax(probes[known - 1], 1);
	int orders = orders_from(known);

	for (int k = 0; k < orders; k++) {
		for (int i = 0; i < known; i++)
			matrix[i][k] = chebyshev(k, probes[i], end);
		weights[k] = chebyshev(k, probes[known], end);
	}
	LAPACKE_dgels(LAPACK_COL_MAJOR, 'N', orders, known, 1, *matrix, ORDERS,
		      weights, PROBES);
}

static void find_terms(double term[ORDERS], const double value[PROBES])
{
	for (int k = 0; k < ORDERS; k++) {
		term[k] = 0;
		for (int i = 0; i < PROBES; i++)
			term[k] += basis.polynomial[k][i] * value[i];
	}
}

static void find_wraps(void)
{
	double binomial[PROBES];

	for (int i = 0; i < PROBES; i++)
		binomial[i] = 256;
	for (int k = 0; k < ORDERS; k++) {
		find_terms(basis.wrap[k], binomial);
		for (int i = 0; i < PROBES; i++)
			binomial[i] = binomial[i] * (probes[i] - k) / (k + 1);
	}
}

/* Finds the nodes' terms by Lagrange's interpolation. Node 0 is the probe 0. */
static void find_nodes(void)
{
	double *node = basis.node, value[PROBES];

	for (int n = 0; n < ORDERS; n++)
		node[n] = rint(127.5 * (1 - cos(M_PI * n / (ORDERS - 1))));
	for (int n = 0; n < ORDERS; n++) {
		for (int i = 0; i < PROBES; i++) {
			value[i] = 1;
			for (int m = 0; m < ORDERS; m++)
				if (m != n)
					value[i] *= (probes[i] - node[m]) /
						    (node[n] - node[m]);
		}
		find_terms(basis.node_terms[n], value);
	}
}

void basis_init(void)
{
	double *matrix = *basis.polynomial, reflectors[ORDERS];

	memset(&basis, 0, sizeof(basis));
	for (int i = 1; i < PROBES; i++)
		find_predictor(basis.predictor[i], i);

	for (int k = 0; k < ORDERS; k++)
		for (int i = 0; i < PROBES; i++)
			basis.polynomial[k][i] = chebyshev(k, probes[i], 255);
	LAPACKE_dgeqrf(LAPACK_COL_MAJOR, PROBES, ORDERS, matrix, PROBES,
		       reflectors);
	LAPACKE_dorgqr(LAPACK_COL_MAJOR, PROBES, ORDERS, ORDERS, matrix, PROBES,
		       reflectors);
	find_wraps();
	find_nodes();
}

void curve_remainder(double left[PROBES], const struct curve *curve, int orders)
{
	double term[ORDERS];

	find_terms(term, curve->unwrapped);
	memcpy(left, curve->unwrapped, sizeof(curve->unwrapped));
	for (int k = 0; k < orders; k++)
		for (int i = 0; i < PROBES; i++)
			left[i] -= term[k] * basis.polynomial[k][i];
}

static double residual(const struct curve *curve)
{
	double left[PROBES], sum = 0;

	curve_remainder(left, curve, ORDERS);
	for (int i = 0; i < PROBES; i++)
		sum += left[i] * left[i];
	return sqrt(sum / (PROBES - ORDERS));
}

void curve_fit(struct curve *curve, const struct answers *answers,
	       size_t position)
{
	for (int i = 0; i < PROBES; i++) {
		int byte = answer_to(answers, position,
				     probes[i])[position + 1];
		double expected = 0;

		for (int j = 0; j < i; j++)
			expected += basis.predictor[i][j] * curve->unwrapped[j];
		curve->unwrapped[i] = byte +
				      256 * rint((expected - byte) / 256);
	}
	find_terms(curve->term, curve->unwrapped);
	curve->fits = residual(curve) < MAX_RESIDUAL;

	curve->degree = 0;
	for (int k = ORDERS - 1; k >= 0; k--) {
		double turns = rint(curve->term[k] / basis.wrap[k][k]);

		for (int j = 0; j <= k; j++)
			curve->term[j] -= turns * basis.wrap[k][j];
		if (!curve->degree && fabs(curve->term[k]) > CLEAR_TERM)
			curve->degree = k;
	}
}
