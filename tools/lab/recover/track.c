// SPDX-License-Identifier: GPL-2.0-only
/*
 * Starts at a telling curve, with guesses all over the attractor, and lets each
 * later curve weed and sharpen them until one is narrow enough to search.
 */
#include <math.h>
#include <stdlib.h>

#include "base/sizes.h"
#include "recover/cover.h"
#include "recover/observe.h"
#include "recover/track.h"

/* A start needs about this many positions after it. */
#define SHORTEST_TRACK 24

/*
 * The right guess gains about 10 from each curve at 16 steps, and wrong ones
 * stay near zero. A start is given up when its best falls below this line.
 */
#define FIRST_HURDLE (-12)
#define HURDLE_RISE 2

/* A guess this wide says no more than that the point is on the attractor. */
#define LOST_WIDTH (10.0 * LZ_UNIT)

#define BEAM_WIDTH 100

/* A start costs more as the steps grow, so fewer are tried. */
#define MAX_STARTS 12
#define STARTS_TIMES_STEPS 1024

/* With a curve at fewer positions than one in this many, no track lasts. */
#define LONGEST_GAP 8

struct tracker {
	struct track *track;
	const struct answers *answers;
	unsigned int steps;
	/* The first guesses; those before a position's curve, and after it. */
	struct beam cover, beam, next;
};

/* Roughly the information in the terms that seldom wrap. */
static double telling(const struct curve *curve)
{
	double sum = 0;

	for (int k = 3; curve->fits && k < ORDERS; k++)
		sum += log1p(fabs(curve->term[k]));
	return sum;
}

/* The best position not yet @tried, or 0. The next few curves count too. */
static size_t choose_start(const struct track *track, const bool tried[])
{
	double best = 0;
	size_t start = 0;

	for (size_t n = SETTLED; n + SHORTEST_TRACK <= track->positions; n++) {
		double worth = 0;

		if (tried[n] || !track->curves[n].fits)
			continue;
		for (int i = 0; i < 4; i++)
			worth += telling(&track->curves[n + i]) * pow(0.6, i);
		if (worth > best) {
			best = worth;
			start = n;
		}
	}
	return start;
}

static void observe_all(const struct tracker *tracker, struct beam *after,
			const struct beam *before, size_t position)
{
	const struct track *track = tracker->track;
	const struct curve *curve = &track->curves[position];

	after->count = 0;
	for (size_t i = 0; i < before->count; i++) {
		if (curve->fits)
			observe(after, &before->guesses[i], curve,
				&track->basis, tracker->steps);
		else
			beam_add(after, &before->guesses[i]);
	}
	beam_prune(after, BEAM_WIDTH);
}

static void advance_all(struct tracker *tracker)
{
	tracker->beam.count = 0;
	for (size_t i = 0; i < tracker->next.count; i++) {
		struct guess *guess = &tracker->next.guesses[i];

		guess_advance(guess, &tracker->track->basis, tracker->steps);
		if (guess_width(guess, POINT) < LOST_WIDTH)
			beam_add(&tracker->beam, guess);
	}
}

static bool follow_from(struct tracker *tracker, struct exact *found,
			size_t start)
{
	struct beam *beam = &tracker->beam, *next = &tracker->next;
	struct track *track = tracker->track;
	double hurdle = FIRST_HURDLE;

	track->attempts++;
	track->length = 0;
	observe_all(tracker, beam, &tracker->cover, start);
	next->count = 0;
	cover_kicks(next, beam);

	for (size_t n = start + 1; next->count && n < track->positions; n++) {
		track->waypoints[track->length++] =
			(struct waypoint){ n - 1, next->count, *next->guesses };
		advance_all(tracker);
		if (!beam->count || beam->best_score < hurdle)
			break;
		if (find_exact(found, beam->guesses, tracker->answers, n,
			       tracker->steps))
			return true;
		observe_all(tracker, next, beam, n);
		hurdle += HURDLE_RISE * track->curves[n].fits;
	}
	return false;
}

bool fit_curves(struct track *track, const struct answers *answers)
{
	basis_init(&track->basis);
	track->positions = answered_positions(answers);
	track->fitting = 0;
	track->attempts = 0;
	track->length = 0;
	for (size_t n = 0; n < track->positions; n++) {
		curve_fit(&track->curves[n], &track->basis, answers, n);
		track->fitting += track->curves[n].fits;
	}
	return track->fitting * LONGEST_GAP >= track->positions;
}

bool find_trajectory(struct exact *found, struct track *track,
		     const struct answers *answers, unsigned int steps)
{
	size_t starts = min_size(MAX_STARTS,
				 divide_up(STARTS_TIMES_STEPS, steps));
	struct tracker tracker = { track, answers, steps };
	bool tried[MAX_POSITIONS] = { false }, success = false;

	cover_attractor(&tracker.cover, steps);
	while (!success && track->attempts < starts) {
		size_t start = choose_start(track, tried);

		if (!start)
			break;
		tried[start] = true;
		success = follow_from(&tracker, found, start);
	}
	free(tracker.cover.guesses);
	free(tracker.beam.guesses);
	free(tracker.next.guesses);
	return success;
}
