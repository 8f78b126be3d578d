/* SPDX-License-Identifier: GPL-2.0-only */
/* The Lorenz system in its textbook form, apart from any cipher. */
#ifndef LAB_DYNAMICS_H
#define LAB_DYNAMICS_H

#include <stdbool.h>
#include <stddef.h>

#define SIGMA 10.0
#define RHO 28.0
#define BETA (8.0 / 3)
#define CIPHER_DT 0.01

/* A start near the attractor, for when any will do. */
#define USUAL_START      \
	{                \
		1, 2, 20 \
	}

static inline void euler_step(double r[3], double dt)
{
	double x = r[0], y = r[1], z = r[2];

	r[0] = x + dt * SIGMA * (y - x);
	r[1] = y + dt * (x * (RHO - z) - y);
	r[2] = z + dt * (x * y - BETA * z);
}

double largest_coordinate(const double r[3]);

/* A random point in the paper's ranges for lambda. */
void random_start(double r[3]);

/* Whether Euler's method leaves for infinity within @steps. */
bool diverges(const double start[3], double dt, size_t steps);

struct flow {
	double start[3];
	double dt;
	/* Added after every @period steps, as the cipher does after a byte. */
	double kick[3];
	size_t period;
};

/*
 * The largest Lyapunov exponent, per unit of time, from the growth of a tangent
 * vector over the second half of @steps.
 */
double lyapunov_exponent(const struct flow *flow, size_t steps);

/* Of the cipher's own map, without kicks. */
double cipher_lyapunov_exponent(void);

/* How many bits a small difference grows by in @steps of the cipher. */
double bits_of_growth(double exponent, double steps);

#endif
