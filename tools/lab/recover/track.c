// SPDX-License-Identifier: GPL-2.0-only
/*
 * Starts at a telling curve, with guesses all over the attractor, and lets each
 * later curve weed and sharpen them until one is narrow enough to search.
 */
#include "cipher/scalar.h"
#include "recover/attack.h"

/* By this position, a trajectory has fallen onto the attractor. */
#define SETTLED 4

#define TRAJECTORIES 2048
#define TRAJECTORY_BYTES 64

/* A finer grid costs more than the further starts that it saves. */
#define SPACING (2.0 * LZ_UNIT)
#define CELL_DEVIATION (0.4 * SPACING)
#define MIN_VISITS 2

/* No coordinate comes near either end of a box this wide, around zero. */
#define BOX (160.0 * LZ_UNIT)

/* The kick's x and y are below 0.11 for most sizes of key, and 0.66 for all. */
static const struct {
	double middle, deviation, share;
} kicks[] = {
	{ 0.05, 0.035, 0.8 },
	{ 0.25, 0.2, 0.2 },
};

/* The kick's z is always below 0.003. */
#define KICK_Z_MIDDLE 0.0005
#define KICK_Z_DEVIATION 0.0008

/* Notes the grid cell of each settled point, as three 16-bit fields. */
static void follow(u64 cells[TRAJECTORY_BYTES], u32 number, unsigned int steps)
{
	u8 seed[4], bytes[32], iv[LZ_IV_SIZE] = { 0 };
	struct lz_state state;
	struct lz_point point;
	struct lz_key key;

	lz_store_le32(seed, number);
	lz_sha256(seed, sizeof(seed), bytes);
	lz_key_init(&key, LZ_SEGMENTED, steps, bytes,
		    1 + number % LZ_MAX_PASSWORD_SIZE);
	lz_begin(&key, iv, &state);
	lz_unpack(&point, &state);
	for (int n = -SETTLED; n < TRAJECTORY_BYTES; n++) {
		for (int c = 0; n >= 0 && c < 3; c++)
			cells[n] |= (u64)((point.r[c] + BOX / 2) / SPACING)
				    << (16 * c);
		lz_crypt_byte(&point, key.kick, steps, 0, false);
	}
}

static int compare_cells(const void *a, const void *b)
{
	u64 first = *(const u64 *)a, second = *(const u64 *)b;

	return (first > second) - (first < second);
}

/* Fills @beam with a grid of guesses at wherever a settled point may be. */
static void cover_attractor(struct beam *beam, unsigned int steps)
{
	const size_t total = (size_t)TRAJECTORIES * TRAJECTORY_BYTES;
	u64 *cells = allocate(total, sizeof(*cells));

	for (u32 i = 0; i < TRAJECTORIES; i++)
		follow(cells + i * TRAJECTORY_BYTES, i, steps);
	qsort(cells, total, sizeof(*cells), compare_cells);

	for (size_t i = 0, end = 0; i < total; i = end) {
		struct guess guess = { 0 };

		while (end < total && cells[end] == cells[i])
			end++;
		if (end - i < MIN_VISITS)
			continue;
		guess.score = log((double)(end - i) / total);
		for (int c = 0; c < 3; c++) {
			u16 cell = cells[i] >> (16 * c);

			guess.mean[c] = (cell + 0.5) * SPACING - BOX / 2;
			guess.root[c][c] = CELL_DEVIATION;
			/* This keeps the root invertible until cover_kicks(). */
			guess.root[KICK + c][KICK + c] = 1;
		}
		beam_add(beam, &guess);
	}
	free(cells);
}

/* Pairs each of @points, which know no kick yet, with each likely kick. */
static void cover_kicks(struct beam *beam, const struct beam *points)
{
	for (size_t i = 0; i < points->count; i++) {
		for (size_t k = 0; k < ARRAY_SIZE(kicks); k++) {
			struct guess guess = points->guesses[i];

			for (int c = KICK; c < KICK + 2; c++) {
				guess.mean[c] = kicks[k].middle * LZ_UNIT;
				guess.root[c][c] = kicks[k].deviation * LZ_UNIT;
			}
			guess.mean[KICK + 2] = KICK_Z_MIDDLE * LZ_UNIT;
			guess.root[KICK + 2][KICK + 2] = KICK_Z_DEVIATION *
							 LZ_UNIT;
			guess.score += log(kicks[k].share);
			beam_add(beam, &guess);
		}
	}
}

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
	/* These hold the first guesses, and those before and after a curve. */
	struct beam cover, beam, next;
};

/* Returns roughly the information in the terms that seldom wrap. */
static double telling(const struct curve *curve)
{
	double sum = 0;

	for (int k = 3; curve->fits && k < ORDERS; k++)
		sum += log1p(fabs(curve->term[k]));
	return sum;
}

/* Returns the untried position where the next curves tell the most, or 0. */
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
				tracker->steps);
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

		guess_advance(guess, tracker->steps);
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
	basis_init();
	track->positions = answered_positions(answers);
	track->fitting = 0;
	track->attempts = 0;
	track->length = 0;
	for (size_t n = 0; n < track->positions; n++) {
		curve_fit(&track->curves[n], answers, n);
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
