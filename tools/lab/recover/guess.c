// SPDX-License-Identifier: GPL-2.0-only
/* Carries guesses through the Euler steps from byte to byte, and weeds them. */
#include <lapacke.h>

#include "cipher/euler.h"
#include "recover/attack.h"

/* The stencil spreads root 3 deviations, to match a normal's fourth moment. */
#define SPREAD 1.7320508075688772

/* Errors from curvature have longer tails than a normal distribution. */
#define BEND_MARGIN 1.5

/* Rounding a coordinate, and the arithmetic before it, err by this much. */
#define ROUNDING_ERROR 0.33

/* A guess is dropped when its score is this far behind the best. */
#define SCORE_MARGIN 14

/*
 * Guesses merge if, in squared standard deviations, their centres are this
 * close and the six axes of the lesser add up to no more than this size.
 */
#define SAME_CENTRE 2
#define SAME_SIZE 10

/* The stencil has the centre, both ways along each axis, and between axes. */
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

/* This is lz_iterate() without its rounding, in loops that vectorise. */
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

/* Expands at each node, where a probe of 1 moves coordinate @nudged by @unit. */
static void expand(struct expansion *expansion, const struct guess *guess,
		   unsigned int steps, int nudged, double unit)
{
	struct expansion points;

	for (int c = 0; c < 3; c++) {
		double nudge = c == nudged ? unit : 0;

		for (int p = 0; p < PARTS; p++) {
			double offset = 0;

			for (int i = 0; i < 3; i++)
				offset += guess->root[c][i] * stencil[p][i];
			offset = guess->mean[c] + SPREAD * offset;
			for (int n = 0; n < ORDERS; n++)
				points.part[c][p][n] = offset +
						       nudge * basis.node[n];
		}
	}
	iterate(&points, steps);
	for (int c = 0; c < 3; c++)
		differentiate(expansion->part[c], points.part[c]);
}

/* The constant is taken out first, or its rounding would reach every term. */
static void to_terms(double value[ORDERS])
{
	double term[ORDERS] = { value[0] * basis.wrap[0][0] / 256 };

	for (int n = 1; n < ORDERS; n++)
		for (int k = 0; k < ORDERS; k++)
			term[k] += (value[n] - value[0]) *
				   basis.node_terms[n][k];
	memcpy(value, term, sizeof(term));
}

void expand_terms(struct expansion *terms, const struct guess *guess,
		  unsigned int steps, int nudge)
{
	expand(terms, guess, steps, nudge / OMEGAS,
	       lz_nudge_unit(nudge % OMEGAS));
	for (int c = 0; c < 3; c++)
		for (int p = 0; p < PARTS; p++)
			to_terms(terms->part[c][p]);
}

struct inverse {
	double of[UNKNOWNS][UNKNOWNS];
};

double guess_width(const struct guess *guess, int which)
{
	double sum = 0;

	for (int i = which; i < which + 3; i++)
		for (int j = 0; j < UNKNOWNS; j++)
			sum += guess->root[i][j] * guess->root[i][j];
	return sqrt(sum);
}

void guess_set_errors(struct guess *guess, double errors[UNKNOWNS][MAX_ERRORS],
		      int columns)
{
	double reflectors[UNKNOWNS], work[UNKNOWNS];

	/* LAPACK sees the transpose, so its R is our lower triangle. */
	LAPACKE_dgeqr2_work(LAPACK_COL_MAJOR, columns, UNKNOWNS, *errors,
			    MAX_ERRORS, reflectors, work);
	for (int i = 0; i < UNKNOWNS; i++)
		for (int j = 0; j < UNKNOWNS; j++)
			guess->root[i][j] = j <= i ? errors[i][j] : 0;
}

void guess_advance(struct guess *guess, unsigned int steps)
{
	enum {
		BENDS = UNKNOWNS,
		ROUNDINGS = BENDS + 6,
		ERRORS = ROUNDINGS + 3
	};
	double errors[UNKNOWNS][MAX_ERRORS] = { 0 };
	struct expansion next;

	expand(&next, guess, steps, 0, 0);
	for (int c = 0; c < 3; c++) {
		guess->mean[c] = next.part[c][MEAN][0] + guess->mean[KICK + c];
		for (int j = 0; j < UNKNOWNS; j++) {
			errors[KICK + c][j] = guess->root[KICK + c][j];
			errors[c][j] = guess->root[KICK + c][j];
		}
		for (int j = 0; j < 3; j++)
			errors[c][j] += next.part[c][SLOPE + j][0];
		for (int j = 0; j < 6; j++)
			errors[c][BENDS + j] = next.part[c][BEND + j][0];
		errors[c][ROUNDINGS + c] = ROUNDING_ERROR;
	}
	guess_set_errors(guess, errors, ERRORS);
}

bool beam_wants(const struct beam *beam, double score)
{
	return isfinite(score) &&
	       (!beam->count || score > beam->best_score - SCORE_MARGIN);
}

void beam_add(struct beam *beam, const struct guess *guess)
{
	if (!beam_wants(beam, guess->score))
		return;
	if (beam->count == beam->room) {
		beam->room = 2 * beam->room + 64;
		beam->guesses = reallocate(beam->guesses, beam->room,
					   sizeof(*guess));
	}
	if (!beam->count || guess->score > beam->best_score)
		beam->best_score = guess->score;
	beam->guesses[beam->count++] = *guess;
}

static bool invert_root(struct inverse *inverse, const struct guess *guess)
{
	lapack_int pivots[UNKNOWNS];
	double work[UNKNOWNS];

	memcpy(inverse->of, guess->root, sizeof(inverse->of));
	return !LAPACKE_dgetf2_work(LAPACK_COL_MAJOR, UNKNOWNS, UNKNOWNS,
				    *inverse->of, UNKNOWNS, pivots) &&
	       !LAPACKE_dgetri_work(LAPACK_COL_MAJOR, UNKNOWNS, *inverse->of,
				    UNKNOWNS, pivots, work, UNKNOWNS);
}

/* Returns whether @other lies within @guess, whose root has that @inverse. */
static bool covers(const struct guess *guess, const struct inverse *inverse,
		   const struct guess *other)
{
	double distance = 0, size = 0;

	for (int i = 0; i < UNKNOWNS; i++) {
		double sum = 0;

		for (int k = 0; k < UNKNOWNS; k++)
			sum += inverse->of[i][k] *
			       (other->mean[k] - guess->mean[k]);
		distance += sum * sum;
		if (distance > SAME_CENTRE)
			return false;
	}
	for (int i = 0; i < UNKNOWNS; i++) {
		for (int j = 0; j < UNKNOWNS; j++) {
			double sum = 0;

			for (int k = 0; k < UNKNOWNS; k++)
				sum += inverse->of[i][k] * other->root[k][j];
			size += sum * sum;
		}
	}
	return size < SAME_SIZE;
}

static int better_first(const void *a, const void *b)
{
	const struct guess *first = a, *second = b;

	return (first->score < second->score) - (first->score > second->score);
}

void beam_prune(struct beam *beam, size_t width)
{
	struct guess *guesses = beam->guesses;
	struct inverse *inverses;
	size_t kept = 0;

	if (!beam->count)
		return;
	inverses = allocate(width, sizeof(*inverses));
	qsort(guesses, beam->count, sizeof(*guesses), better_first);
	for (size_t i = 0; i < beam->count && kept < width; i++) {
		const struct guess *next = &guesses[i];
		size_t k = 0;

		if (!beam_wants(beam, next->score))
			break;
		while (k < kept && !covers(&guesses[k], &inverses[k], next))
			k++;
		if (k < kept)
			guesses[k].score +=
				log1p(exp(next->score - guesses[k].score));
		else if (invert_root(&inverses[kept], next))
			guesses[kept++] = *next;
	}
	beam->count = kept;
	qsort(guesses, kept, sizeof(*guesses), better_first);
	beam->best_score = guesses[0].score;
	free(inverses);
}
