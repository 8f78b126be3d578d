/* SPDX-License-Identifier: GPL-2.0-only */
/* What is known before any ciphertext is seen. */
#ifndef LAB_RECOVER_COVER_H
#define LAB_RECOVER_COVER_H

#include "recover/guess.h"

/* By this position, a trajectory has fallen onto the attractor. */
#define SETTLED 4

/* Guesses, on a grid, at wherever a settled trajectory may be. */
void cover_attractor(struct beam *beam, unsigned int steps);

/* Gives each guess, which so far is only at the point, each likely kick. */
void cover_kicks(struct beam *beam, const struct beam *points);

#endif
