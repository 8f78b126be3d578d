/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Guesses at the point and the kick, each a normal distribution with a score,
 * and the beam that keeps the best of them.
 */
#ifndef LAB_RECOVER_GUESS_H
#define LAB_RECOVER_GUESS_H

#include "recover/expansion.h"

/* The point as the next byte finds it, then the kick; in the cipher's units. */
enum {
	POINT = 0,
	KICK = 3,
	UNKNOWNS = 6
};

/* A selector is 4 mu + omega: a coordinate, and its byte or its nudge's size. */
#define SELECTORS 12

struct guess {
	double mean[UNKNOWNS];
	/*
	 * The error is this times six standard normal numbers, of which the
	 * point has only the first three.
	 */
	double root[UNKNOWNS][UNKNOWNS];
	/* The logarithm of how much better than chance it explains the curves. */
	double score;
};

/* Zero it to begin with, and free() @guesses to end. */
struct beam {
	struct guess *guesses;
	size_t count, room;
	double best_score;
};

struct cloud guess_cloud(const struct guess *guess);

/* The standard deviation of the POINT or of the KICK. */
double guess_width(const struct guess *guess, int which);

/* Makes the root lower triangular, from @columns independent errors. */
#define MAX_ERRORS 16
void guess_set_errors(struct guess *guess, double errors[UNKNOWNS][MAX_ERRORS],
		      int columns);

/* Moves it past a zero byte. */
void guess_advance(struct guess *guess, const struct basis *basis,
		   unsigned int steps);

/* Whether a guess with this score could still be kept. */
bool beam_wants(const struct beam *beam, double score);
void beam_add(struct beam *beam, const struct guess *guess);

/* Merges guesses that are alike, and keeps up to @width, the best first. */
void beam_prune(struct beam *beam, size_t width);

#endif
