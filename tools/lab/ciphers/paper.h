/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The paper as printed. It shows why the cipher differs from it, and is not for
 * encrypting anything.
 */
#ifndef LAB_PAPER_H
#define LAB_PAPER_H

#include "ciphers/cipher.h"

/* Equation 1, which multiplies the whole state by @dt. */
void printed_step(double r[3], double dt);

/* The cipher's changes to Step 3. */
enum repair {
	REPAIR_DISTINCT_SELECTORS = 1,
	REPAIR_NEIGHBOUR_BYTE = 2,
};

/*
 * Steps 1 to 3, with k = (4, 4, 4), a fixed lambda and 3000 true Euler steps:
 * under Equation 1 there would be no keystream to look at.
 */
struct paper_model {
	double r[3], kick[3];
	unsigned int mu[3], omega[3], drawn[3];
	unsigned int repairs;
};

void paper_start(struct paper_model *model, const void *key, size_t key_size,
		 unsigned int repairs);
uint8_t paper_encrypt(struct paper_model *model, uint8_t plain);

/* Whether the two selectors that make the keystream read the same byte. */
bool paper_merged(const struct paper_model *model);

/* The model without repairs. It only encrypts, and has no IV. */
extern const struct cipher paper_cipher;

#endif
