// SPDX-License-Identifier: GPL-2.0-only
/*
 * Updates a guess by the terms of a curve, as a Kalman filter does. High orders
 * are small and do not wrap, so they come first. Each narrows the guess,
 * perhaps enough to tell how often the next one has wrapped.
 */
#include <lapacke.h>

#include "recover/attack.h"

#define VIEWS (SELECTORS * SELECTORS * (SELECTORS - 1) / 2.0)

/* A term that misses by more standard deviations than this refutes a view. */
#define MAX_MISS 4.5

/*
 * If a term's standard deviation is below CERTAIN periods, its wraps are known.
 * Below UNCERTAIN they are few enough to try each, which pays once a guess has
 * LOCKED_SCORE and few rivals are left.
 */
#define CERTAIN (1.0 / 7)
#define UNCERTAIN 1.5
#define MAX_TURNS 7
#define LOCKED_SCORE 60

/* Lines are drawn again while each pass shrinks the estimate by this factor. */
#define SHRINKING 0.9
#define MAX_PASSES 8

/* This is the logarithm of the chance that a curve misleads. */
#define MISLEADING (-7)

/*
 * Each term has this standard error. A byte that seldom changes over the probes
 * has much the same fraction dropped each time, which shows in the lowest
 * orders.
 */
static const double term_error[ORDERS] = {
	2, 0.8, 0.6, 0.5, 0.5, 0.5, 0.5, 0.5
};

/* A view is a choice of selectors: what the probe nudges, and what is drawn. */
struct view {
	int nudge, drawn[2];
};

/* An estimate narrows the guess's errors u to mean + root * v, for normal v. */
struct estimate {
	double mean[3];
	double root[3][3];
	/* The terms lack the wraps found so far; order is the next one to use. */
	double term[ORDERS];
	int order;
	/* The square of the odds and the squared misses make up the score. */
	double odds, misses;
	/* If curvature was the limit, a narrower guess may do better. */
	bool bent;
};

struct observation {
	const struct guess *guess;
	const struct curve *curve;
	unsigned int steps;
	/*
	 * This is the guess's score, less the score of chance and the log of
	 * the number of views.
	 */
	double base_score;
};

/* A line predicts a term as value + slope . u, with a variance of @bend. */
struct line {
	double value, slope[3], bend;
};

/* An innovation is how a term misses its line, and how far it might have. */
struct innovation {
	double miss, variance;
	/* The variance is from the estimate's error along each v, and noise. */
	double spread[3], noise;
};

static const struct estimate unchanged = {
	.order = ORDERS - 1,
	.odds = 1,
	.root = { { 1, 0, 0 }, { 0, 1, 0 }, { 0, 0, 1 } },
};

static double dot(const double a[3], const double b[3])
{
	return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static double period(int order)
{
	return fabs(basis.wrap[order][order]);
}

/* With nothing known, a term is as likely to have one size as another. */
static double chance_score(const struct curve *curve)
{
	double score = 0;

	for (int k = 0; k < ORDERS; k++)
		score += log(fmax(1, period(k) * 0.6 /
					     (1 + 6 * fabs(curve->term[k]))));
	return score;
}

/* Byte n of a coordinate is the coordinate over 256^n, less its fraction. */
static struct line predict(const struct expansion *terms,
			   const struct view *view, int order)
{
	static const double scale[OMEGAS] = { 1, 0x1p-8, 0x1p-16, 0x1p-24 };
	int a = view->drawn[0], b = view->drawn[1];
	double part[PARTS];
	struct line line;

	for (int p = 0; p < PARTS; p++)
		part[p] = terms->part[a / OMEGAS][p][order] *
				  scale[a % OMEGAS] +
			  terms->part[b / OMEGAS][p][order] * scale[b % OMEGAS];
	line.value = part[MEAN];
	if (!order)
		line.value -=
			(1 - (scale[a % OMEGAS] + scale[b % OMEGAS]) / 2) *
			basis.wrap[0][0] / 256;
	memcpy(line.slope, part + SLOPE, sizeof(line.slope));
	line.bend = dot(part + BEND, part + BEND) +
		    dot(part + BEND + 3, part + BEND + 3);
	return line;
}

/* One term rules out most views, at a fraction of the cost of all. */
static bool plausible(const struct curve *curve, const struct expansion *terms,
		      const struct view *view)
{
	int k = curve->degree;
	struct line line = predict(terms, view, k);
	double miss = curve->term[k] - line.value;
	double variance = dot(line.slope, line.slope) + line.bend +
			  term_error[k] * term_error[k];

	return miss * miss < MAX_MISS * MAX_MISS * variance ||
	       fabs(miss) > period(k) / 2;
}

static struct innovation compare(const struct estimate *estimate,
				 const struct line lines[ORDERS])
{
	int k = estimate->order;
	const struct line *line = &lines[k];
	struct innovation news = {
		.miss = estimate->term[k] - line->value -
			dot(line->slope, estimate->mean),
		.noise = term_error[k] * term_error[k] + line->bend,
	};

	for (int i = 0; i < 3; i++)
		for (int j = 0; j < 3; j++)
			news.spread[j] += line->slope[i] * estimate->root[i][j];
	news.variance = dot(news.spread, news.spread) + news.noise;
	return news;
}

/*
 * Uses the next term, taking it to have wrapped @turns times, unless that is
 * too far off. The update is in Potter's form, which loses no precision.
 */
static bool take(struct estimate *estimate, const struct innovation *news,
		 double turns)
{
	int k = estimate->order--;
	const double *wrap = basis.wrap[k];
	double miss = news->miss - turns * wrap[k], damping;

	if (miss * miss > MAX_MISS * MAX_MISS * news->variance)
		return false;
	for (int j = 0; j < k; j++)
		estimate->term[j] -= turns * wrap[j];
	estimate->odds *= wrap[k] * wrap[k] / (2 * M_PI * news->variance);
	estimate->misses += miss * miss / news->variance;

	damping = 1 / (1 + sqrt(news->noise / news->variance));
	for (int i = 0; i < 3; i++) {
		double gain = dot(estimate->root[i], news->spread) /
			      news->variance;

		estimate->mean[i] += gain * miss;
		for (int j = 0; j < 3; j++)
			estimate->root[i][j] -= damping * gain *
						news->spread[j];
	}
	return true;
}

/* Takes the terms whose wraps are certain. Fails if one contradicts its line. */
static bool update(struct estimate *estimate, const struct observation *o,
		   const struct line lines[ORDERS])
{
	*estimate = unchanged;
	memcpy(estimate->term, o->curve->term, sizeof(estimate->term));
	while (estimate->order >= 0) {
		int k = estimate->order;
		struct innovation news = compare(estimate, lines);
		double wrap = basis.wrap[k][k];

		estimate->bent |= lines[k].bend > news.noise / 2;
		if (!(news.variance < wrap * wrap * (CERTAIN * CERTAIN)))
			break;
		if (!take(estimate, &news, rint(news.miss / wrap)))
			return false;
	}
	return true;
}

static double score_of(const struct observation *o,
		       const struct estimate *estimate)
{
	return o->base_score + (log(estimate->odds) - estimate->misses) / 2;
}

static struct guess apply(const struct guess *guess,
			  const struct estimate *estimate)
{
	struct guess result = *guess;

	for (int i = 0; i < UNKNOWNS; i++) {
		result.mean[i] += dot(guess->root[i], estimate->mean);
		for (int j = 0; j < 3; j++) {
			result.root[i][j] = 0;
			for (int k = 0; k < 3; k++)
				result.root[i][j] += guess->root[i][k] *
						     estimate->root[k][j];
		}
	}
	return result;
}

/* Draws the lines again, over no more than what the last pass left possible. */
static bool redraw(struct line lines[ORDERS], const struct observation *o,
		   const struct view *view, struct estimate estimate)
{
	struct guess narrowed = apply(o->guess, &estimate);
	struct expansion terms;
	lapack_int pivots[3];

	expand_terms(&terms, &narrowed, o->steps, view->nudge);
	for (int k = 0; k < ORDERS; k++)
		lines[k] = predict(&terms, view, k);

	/*
	 * The new slopes are along v, so solve for those along u. The last
	 * argument says that each slope is one struct line after the one before.
	 */
	if (LAPACKE_dgesv_work(LAPACK_COL_MAJOR, 3, ORDERS, *estimate.root, 3,
			       pivots, lines->slope,
			       sizeof(*lines) / sizeof(double)))
		return false;
	for (int k = 0; k < ORDERS; k++)
		lines[k].value -= dot(lines[k].slope, estimate.mean);
	return true;
}

static double size_of(const struct estimate *estimate)
{
	const double(*root)[3] = estimate->root;

	return dot(root[0], root[0]) + dot(root[1], root[1]) +
	       dot(root[2], root[2]);
}

/* Adds a guess for each way in which the next term may have wrapped, if few. */
static void branch(struct beam *beam, const struct observation *o,
		   const struct line lines[ORDERS],
		   const struct estimate *estimate)
{
	int k = estimate->order;
	struct guess result;

	if (k >= 0 && o->guess->score > LOCKED_SCORE) {
		struct innovation news = compare(estimate, lines);
		double wrap = basis.wrap[k][k];
		double turns = rint(news.miss / wrap);

		if (news.variance < wrap * wrap * (UNCERTAIN * UNCERTAIN) &&
		    lines[k].bend < 1) {
			for (int i = -MAX_TURNS; i <= MAX_TURNS; i++) {
				struct estimate next = *estimate;

				if (take(&next, &news, turns + i))
					branch(beam, o, lines, &next);
			}
			return;
		}
	}
	result = apply(o->guess, estimate);
	result.score = score_of(o, estimate);
	beam_add(beam, &result);
}

static void try_view(struct beam *beam, const struct observation *o,
		     const struct expansion *terms, const struct view *view)
{
	double size = size_of(&unchanged);
	struct line lines[ORDERS];
	struct estimate estimate;

	for (int k = 0; k < ORDERS; k++)
		lines[k] = predict(terms, view, k);
	for (int pass = 1;; pass++) {
		if (!update(&estimate, o, lines) ||
		    !beam_wants(beam, score_of(o, &estimate)))
			return;
		if (pass == MAX_PASSES || !estimate.bent ||
		    size_of(&estimate) > SHRINKING * size)
			break;
		size = size_of(&estimate);
		if (!redraw(lines, o, view, estimate))
			return;
	}
	branch(beam, o, lines, &estimate);
}

void observe(struct beam *beam, const struct guess *guess,
	     const struct curve *curve, unsigned int steps)
{
	const struct observation o = { guess, curve, steps,
				       guess->score - chance_score(curve) -
					       log(VIEWS) };
	struct guess unmoved = *guess;
	struct expansion terms;

	for (int nudge = 0; nudge < SELECTORS; nudge++) {
		expand_terms(&terms, guess, steps, nudge);
		for (int a = 0; a < SELECTORS; a++) {
			for (int b = 0; b < a; b++) {
				struct view view = { nudge, { a, b } };

				if (plausible(curve, &terms, &view))
					try_view(beam, &o, &terms, &view);
			}
		}
	}
	unmoved.score += MISLEADING;
	beam_add(beam, &unmoved);
}
