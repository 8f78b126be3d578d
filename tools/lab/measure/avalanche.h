/* SPDX-License-Identifier: GPL-2.0-only */
/* What changing one bit does to the ciphertext, by distance from the change. */
#ifndef LAB_AVALANCHE_H
#define LAB_AVALANCHE_H

#include "ciphers/cipher.h"

#define MAX_DISTANCES 768

/* The plaintext changes in this byte, where the selectors are well mixed. */
#define CHANGED_BYTE 8

enum change {
	CHANGE_KEY, /* any one bit; distances count from the first byte */
	CHANGE_IV, /* likewise */
	CHANGE_PLAINTEXT, /* the lowest bit of one byte, under the same IV */
};

struct avalanche {
	enum change change;
	size_t pairs, distances;
	bool zero_plaintext; /* else it is random, like the keys and IVs */

	/* Over all the pairs, at each distance. */
	uint64_t flipped_bits[MAX_DISTANCES];
	uint64_t equal_bytes[MAX_DISTANCES];
};

void avalanche_measure(struct avalanche *avalanche,
		       const struct cipher *cipher);

/* How many bytes that encrypts. */
uint64_t avalanche_work(const struct avalanche *avalanche);

/* 0.5 and 1 for a good cipher. */
double flipped_share(const struct avalanche *avalanche, size_t distance);
double equal_over_chance(const struct avalanche *avalanche, size_t distance);

double flipped_p(const struct avalanche *avalanche, size_t distance);
double equal_p(const struct avalanche *avalanche, size_t distance);

/* Enough pairs to see, at distance 1, what 16 steps leave unmixed. */
#define NEXT_BYTE_TRIAL                                                    \
	{                                                                  \
		.change = CHANGE_PLAINTEXT, .pairs = 65536, .distances = 2 \
	}

#endif
