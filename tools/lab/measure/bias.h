/* SPDX-License-Identifier: GPL-2.0-only */
/* The search for bias in one cipher. */
#ifndef LAB_BIAS_H
#define LAB_BIAS_H

#include "measure/avalanche.h"
#include "measure/keystream.h"

#define DISTANCES 17
#define OMEGAS 4

enum test {
	KEYSTREAM_PARITY = KEYSTREAM_TESTS,
	ONE_COORDINATE,
	TWO_COORDINATES,
	COORDINATE_PARITY,
	PAIR_PARITY,
	KEY_AVALANCHE,
	IV_AVALANCHE,
	RANDOM_TEXT_AVALANCHE,
	ZERO_TEXT_AVALANCHE,
	TESTS
};

#define AVALANCHES (TESTS - KEY_AVALANCHE)

struct insides {
	/* By whether the two selectors share a coordinate, and their bytes. */
	uint64_t keystream[2][OMEGAS][OMEGAS][BYTE_VALUES];
	uint64_t even[3], all_alike, both_lowest;
	/* Sums of what rounding ties predicts. */
	double ties, pair_ties;
};

struct subject {
	struct cipher cipher;
	uint64_t bytes, states, even_bytes;
	struct family families[TESTS];
	struct insides insides;
	struct avalanche avalanches[AVALANCHES];
};

/* @subject is zero but for its cipher. A volume of 0 takes the default. */
void bias_search(struct subject *subject, uint64_t bytes, uint64_t states);

#endif
