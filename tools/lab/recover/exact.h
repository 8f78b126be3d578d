/* SPDX-License-Identifier: GPL-2.0-only */
/* From a narrow guess to the cipher's exact state, by trying whole numbers. */
#ifndef LAB_RECOVER_EXACT_H
#define LAB_RECOVER_EXACT_H

#include "cipher/state.h"
#include "recover/guess.h"

/* All that the cipher carries, just before the byte at @position. */
struct exact {
	size_t position;
	struct lz_point point;
	s64 kick[3];
};

/*
 * Looks within @guess, whose root is lower triangular, for a state that gives
 * the answers at @position. It gives up at once if there is too much to try.
 */
bool find_exact(struct exact *found, const struct guess *guess,
		const struct answers *answers, size_t position,
		unsigned int steps);

/* Takes @state back to position 0, or returns false and leaves it alone. */
bool rewind_exact(struct exact *state, const struct answers *answers,
		  unsigned int steps);

#endif
