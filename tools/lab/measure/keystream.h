/* SPDX-License-Identifier: GPL-2.0-only */
/* A search for bias in the keystream, from the outside. */
#ifndef LAB_KEYSTREAM_H
#define LAB_KEYSTREAM_H

#include "ciphers/cipher.h"
#include "measure/stats.h"

/* Volumes are rounded up to a multiple of this. */
#define KEYSTREAM_ROUND_SIZE (256 * KIB)

enum keystream_test {
	KEYSTREAM_BYTES,
	KEYSTREAM_BITS,
	KEYSTREAM_BYTES_BY_POSITION,
	KEYSTREAM_BITS_BY_POSITION,
	KEYSTREAM_PAIRS,
	KEYSTREAM_LAGS,
	KEYSTREAM_TESTS
};

extern const char *const keystream_test_names[KEYSTREAM_TESTS];

/* Zero it first. */
struct keystream_search {
	struct family families[KEYSTREAM_TESTS];
	uint64_t counts[BYTE_VALUES];
};

/*
 * Encrypts @size bytes of the constant @fill, as messages under random IVs, and
 * adds the tests of their keystream to @search.
 */
void keystream_search(struct keystream_search *search,
		      const struct cipher *cipher, const void *key,
		      size_t key_size, uint8_t fill, uint64_t size);

#endif
