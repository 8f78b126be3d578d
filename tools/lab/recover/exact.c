// SPDX-License-Identifier: GPL-2.0-only
/* Searches the whole numbers in an ellipsoid, testing each with the cipher. */
#include "cipher/scalar.h"
#include "recover/attack.h"

/* A state must give this many bytes of each answer, from its probe on. */
#define CHECKED_BYTES (MESSAGE_SIZE - MAX_POSITIONS)

/*
 * The search goes RADIUS standard deviations out, and tries at most MAX_BOX
 * points.
 */
#define RADIUS 4.5
#define MAX_BOX 2e5

/* A point's image is within half a unit of the next point, each way. */
#define PREIMAGE_DEVIATION (1.1 / RADIUS)

/* Each correction leaves less than half of the error. */
#define CORRECTIONS 64

/* This limits the points tried in going back to byte 0, times the steps. */
#define REWIND_BUDGET 100000000

struct search {
	const struct answers *answers;
	unsigned int steps;
	long budget;
	/* Returns whether @state is the one, and may search further to tell. */
	bool (*accept)(struct search *search, struct exact *state);
	struct exact found;
};

static bool gives_answer(const struct search *search, const struct exact *state,
			 u8 value)
{
	const u8 *answer = answer_to(search->answers, state->position, value) +
			   state->position;
	struct lz_point point = state->point;

	for (int i = 0; i < CHECKED_BYTES; i++)
		if (lz_crypt_byte(&point, state->kick, search->steps,
				  i ? 0 : value, false) != answer[i])
			return false;
	return true;
}

/* A state that is right for every first byte is right for every message. */
static bool gives_answers(const struct search *search,
			  const struct exact *state)
{
	for (int i = 0; i < (state->position ? PROBES : 256); i++)
		if (!gives_answer(search, state,
				  state->position ? probes[i] : i))
			return false;
	return true;
}

static bool find_selectors(struct search *search, struct exact *state)
{
	u8 pad = answer_to(search->answers, 0, 0)[state->position];
	struct lz_selector all[SELECTORS], *sel = state->point.sel;
	struct lz_point drawn_from = state->point;

	/* The kick comes after the draw, except at the start. */
	for (int c = 0; state->position && c < 3; c++)
		drawn_from.r[c] -= state->kick[c];
	for (int i = 0; i < SELECTORS; i++) {
		all[i] = (struct lz_selector){ .mu = i / OMEGAS,
					       .omega = i % OMEGAS };
		all[i].drawn = lz_selected_byte(&drawn_from, &all[i]);
	}
	for (int i = 0; i < SELECTORS * SELECTORS; i++) {
		sel[0] = all[i / SELECTORS];
		sel[1] = all[i % SELECTORS];
		if ((u8)(sel[0].drawn + sel[1].drawn) != pad)
			continue;
		for (int k = 0; k < SELECTORS; k++) {
			sel[2] = all[k];
			if (gives_answers(search, state))
				return true;
		}
	}
	return false;
}

/*
 * Tries each value of unknown @i, then the rest. The root is triangular, so the
 * earlier unknowns have fixed the first @i @errors, which narrows this one.
 */
static bool enumerate(struct search *search, const struct guess *guess,
		      struct exact *state, double errors[UNKNOWNS], int i)
{
	double offset, left = RADIUS * RADIUS, reach;
	s64 *unknown, whole;

	if (i == UNKNOWNS)
		return search->accept(search, state);
	if (!(fabs(guess->mean[i]) < LZ_COORD_MASK &&
	      fabs(guess->root[i][i]) < search->budget))
		return false;
	unknown = i < KICK ? &state->point.r[i] : &state->kick[i - KICK];
	whole = llrint(guess->mean[i]);
	offset = guess->mean[i] - whole;
	for (int j = 0; j < i; j++) {
		offset += guess->root[i][j] * errors[j];
		left -= errors[j] * errors[j];
	}
	reach = fabs(guess->root[i][i]) * sqrt(fmax(left, 0));
	for (s64 n = ceil(offset - reach); n <= offset + reach; n++) {
		if (--search->budget < 0)
			return false;
		*unknown = whole + n;
		errors[i] = reach ? (n - offset) / guess->root[i][i] : 0;
		if (enumerate(search, guess, state, errors, i + 1))
			return true;
	}
	return false;
}

static bool search_guess(struct search *search, const struct guess *guess,
			 size_t position)
{
	struct exact state = { .position = position };
	double errors[UNKNOWNS];

	return enumerate(search, guess, &state, errors, 0);
}

static bool accept_here(struct search *search, struct exact *state)
{
	if (!find_selectors(search, state))
		return false;
	search->found = *state;
	return true;
}

bool find_exact(struct exact *found, const struct guess *guess,
		const struct answers *answers, size_t position,
		unsigned int steps)
{
	struct search search = { answers, steps, MAX_BOX, accept_here };
	double box = 1;

	for (int i = 0; i < UNKNOWNS; i++)
		box *= 1 + 2 * RADIUS * fabs(guess->root[i][i]);
	if (!(box < MAX_BOX) || !search_guess(&search, guess, position))
		return false;
	*found = search.found;
	return true;
}

/* Undoes each Euler step by repeated correction, as a step changes little. */
static void preimage(double point[3], unsigned int steps)
{
	double x = point[0] * LZ_X_DOWN, y = point[1] * LZ_YW_DOWN;
	double w = (LZ_RHO - point[2]) * LZ_YW_DOWN;

	while (steps--) {
		const double target[3] = { x, y, w };

		for (int i = 0; i < CORRECTIONS; i++) {
			double next_x = x, next_y = y, next_w = w;

			lz_euler_step(next_x, next_y, next_w);
			x += target[0] - next_x;
			y += target[1] - next_y;
			w += target[2] - next_w;
		}
	}
	point[0] = x * LZ_X_UP;
	point[1] = y * LZ_YW_UP;
	point[2] = LZ_RHO - w * LZ_YW_UP;
}

/* The steps shrink volumes, so many points lead to one: about 9 at 16 steps. */
static struct guess guess_before(const struct exact *state, unsigned int steps)
{
	const double shift = 64;
	double errors[UNKNOWNS][MAX_ERRORS] = { 0 }, shifted[3][3];
	struct guess guess;

	for (int c = 0; c < 3; c++) {
		guess.mean[c] = state->point.r[c] - state->kick[c];
		guess.mean[KICK + c] = state->kick[c];
		for (int j = 0; j < 3; j++)
			shifted[j][c] = guess.mean[c] + (j == c) * shift;
	}
	preimage(guess.mean, steps);
	for (int j = 0; j < 3; j++) {
		preimage(shifted[j], steps);
		for (int c = 0; c < 3; c++)
			errors[c][j] = (shifted[j][c] - guess.mean[c]) / shift *
				       PREIMAGE_DEVIATION;
	}
	guess_set_errors(&guess, errors, UNKNOWNS);
	return guess;
}

/* A wrong point may give the answers by luck, and then has none before it. */
static bool accept_if_rewinds(struct search *search, struct exact *state)
{
	struct guess before;

	if (!accept_here(search, state))
		return false;
	if (!state->position)
		return true;
	before = guess_before(state, search->steps);
	return search_guess(search, &before, state->position - 1);
}

bool rewind_exact(struct exact *state, const struct answers *answers,
		  unsigned int steps)
{
	struct search search = { answers, steps, REWIND_BUDGET / steps,
				 accept_if_rewinds };
	struct exact last = *state;

	if (!accept_if_rewinds(&search, &last))
		return false;
	*state = search.found;
	return true;
}
