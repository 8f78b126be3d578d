/* SPDX-License-Identifier: GPL-2.0-only */
/* What one curve says about a guess. */
#ifndef LAB_RECOVER_OBSERVE_H
#define LAB_RECOVER_OBSERVE_H

#include "recover/guess.h"

/*
 * The selectors are unknown, so this tries them all. For each choice under
 * which @guess could have drawn @curve, it adds a sharper guess to @beam.
 */
void observe(struct beam *beam, const struct guess *guess,
	     const struct curve *curve, const struct basis *basis,
	     unsigned int steps);

#endif
