// SPDX-License-Identifier: GPL-2.0-only
/* Finite differences of the ciphertext byte after a chosen byte. */
#include <complex.h>
#include <math.h>
#include <string.h>

#include "recover/differences.h"

/* Each order doubles the rounding's error, which then fills the circle. */
#define MAX_ORDER 8

/* With the differences as points on a circle: their mean's length, at least. */
#define GATHERED 0.5

bool looks_polynomial(const uint8_t bytes[256])
{
	uint8_t difference[256];

	memcpy(difference, bytes, sizeof(difference));
	for (int count = 255; count >= 256 - MAX_ORDER; count--) {
		double complex sum = 0;

		for (int i = 0; i < count; i++) {
			difference[i] = difference[i + 1] - difference[i];
			sum += cexp(I * M_PI * difference[i] / 128);
		}
		if (cabs(sum) > GATHERED * count)
			return true;
	}
	return false;
}

size_t count_polynomials(const struct cipher *cipher, size_t keys)
{
	size_t count = 0;

	while (keys--) {
		uint8_t text[256][DIFFERENCES_BYTES / 256] = { 0 }, next[256];
		struct owner owner = random_owner(LZ_MAX_PASSWORD_SIZE);

		for (int i = 0; i < 256; i++)
			text[i][DIFFERENCES_POSITION] = i;
		owner_encrypt(&owner, cipher, (uint8_t *)text, 256,
			      sizeof(*text));
		for (int i = 0; i < 256; i++)
			next[i] = text[i][DIFFERENCES_POSITION + 1];
		count += looks_polynomial(next);
	}
	return count;
}
