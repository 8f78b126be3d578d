// SPDX-License-Identifier: GPL-2.0-only
/* Carries guesses from byte to byte, and weeds them. */
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "recover/guess.h"

/* Of rounding a coordinate to a whole unit, and of the arithmetic before it. */
#define ROUNDING_ERROR 0.33

/* How far behind the best score a guess is dropped. */
#define SCORE_MARGIN 14

/* In squared standard deviations: between centres, and of all six axes. */
#define SAME_CENTRE 2
#define SAME_SIZE 10

struct inverse {
	double of[UNKNOWNS][UNKNOWNS];
};

struct cloud guess_cloud(const struct guess *guess)
{
	struct cloud cloud;

	memcpy(cloud.centre, guess->mean, sizeof(cloud.centre));
	for (int c = 0; c < 3; c++)
		memcpy(cloud.axes[c], guess->root[c], sizeof(cloud.axes[c]));
	return cloud;
}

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

void guess_advance(struct guess *guess, const struct basis *basis,
		   unsigned int steps)
{
	enum {
		BENDS = UNKNOWNS,
		ROUNDINGS = BENDS + 6,
		ERRORS = ROUNDINGS + 3
	};
	double errors[UNKNOWNS][MAX_ERRORS] = { 0 };
	struct cloud cloud = guess_cloud(guess);
	struct expansion next;

	expand(&next, &cloud, basis, steps, 0, 0);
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

/* Whether @other lies within @guess, whose root has that @inverse. */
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
