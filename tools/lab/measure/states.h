/* SPDX-License-Identifier: GPL-2.0-only */
/* A look inside the cipher: the states from which it draws its keystream. */
#ifndef LAB_STATES_H
#define LAB_STATES_H

#include "cipher/state.h"
#include "ciphers/cipher.h"

struct sampling {
	const void *key;
	size_t key_size;
	/* Every plaintext byte. */
	uint8_t fill;
	/* Whether to begin before the trajectories have reached the attractor. */
	bool from_start;
	uint64_t count;
	/* Gets each state as it was at the draw, before the kick. */
	void (*visit)(const struct lz_point *point, void *arg);
	void *arg;
};

/* Follows many trajectories under random IVs. */
void sample_states(const struct cipher *cipher,
		   const struct sampling *sampling);

/*
 * The chance that coordinate @i was a tie before it was rounded to an integer.
 * It is a product already rounded to 53 bits, so that chance is the weight of
 * its last bit, up to 1/16. Ties go to even, which biases the lowest bit.
 */
double tie_chance(const struct lz_point *point, int i);

#endif
