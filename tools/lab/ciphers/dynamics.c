// SPDX-License-Identifier: GPL-2.0-only
/* The Lorenz system in its textbook form, and its Lyapunov exponent. */
#include "cipher/cipher.h"
#include "ciphers/ciphers.h"

/* No trajectory comes back from this far out. */
#define ESCAPED 1e6

/* The tangent vector is rescaled after this many steps, lest it overflow. */
#define RESCALE_PERIOD 100

double largest_coordinate(const double r[3])
{
	return fmax(fabs(r[0]), fmax(fabs(r[1]), fabs(r[2])));
}

void random_start(double r[3])
{
	static const struct lz_box ranges = LZ_START_RANGES;

	for (int i = 0; i < 3; i++)
		r[i] = random_between((double)ranges.low[i] / LZ_UNIT,
				      (double)ranges.high[i] / LZ_UNIT);
}

bool diverges(const double start[3], double dt, size_t steps)
{
	double r[3];

	memcpy(r, start, sizeof(r));
	for (size_t i = 0; i < steps; i++) {
		euler_step(r, dt);
		if (fabs(r[2]) > ESCAPED)
			return true;
	}
	return false;
}

/* Applies to @v the derivative of euler_step() at @r. */
static void tangent_step(double v[3], const double r[3], double dt)
{
	double x = v[0], y = v[1], z = v[2];

	v[0] = x + dt * SIGMA * (y - x);
	v[1] = y + dt * (x * (RHO - r[2]) - r[0] * z - y);
	v[2] = z + dt * (x * r[1] + r[0] * y - BETA * z);
}

/* Returns the length that @v had. */
static double normalise(double v[3])
{
	double length = sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);

	for (int i = 0; i < 3; i++)
		v[i] /= length;
	return length;
}

double lyapunov_exponent(const struct flow *flow, size_t steps)
{
	size_t half = divide_up(steps / 2, RESCALE_PERIOD), since_kick = 0;
	double r[3], v[3] = { 1, 1, 1 }, growth = 0;

	memcpy(r, flow->start, sizeof(r));
	for (size_t round = 0; round < 2 * half; round++) {
		double length;

		for (int step = 0; step < RESCALE_PERIOD; step++) {
			tangent_step(v, r, flow->dt);
			euler_step(r, flow->dt);
			if (++since_kick != flow->period)
				continue;
			since_kick = 0;
			r[0] += flow->kick[0];
			r[1] += flow->kick[1];
			r[2] += flow->kick[2];
		}
		length = normalise(v);
		if (round >= half)
			growth += log(length);
	}
	return growth / (half * RESCALE_PERIOD * flow->dt);
}

double cipher_lyapunov_exponent(void)
{
	struct flow flow = { .start = USUAL_START, .dt = CIPHER_DT };

	return lyapunov_exponent(&flow, 4000000);
}

double bits_of_growth(double exponent, double steps)
{
	return exponent * CIPHER_DT * steps / M_LN2;
}
