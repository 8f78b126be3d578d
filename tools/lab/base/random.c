// SPDX-License-Identifier: GPL-2.0-only
#include <endian.h>
#include <sodium.h>

#include "base/random.h"

static uint64_t random_state[randombytes_SEEDBYTES / sizeof(uint64_t)];

void random_seed(uint64_t seed)
{
	random_state[0] = htole64(seed);
	random_state[1] = 0;
}

void random_fill(void *data, size_t size)
{
	random_state[1] = htole64(le64toh(random_state[1]) + 1);
	randombytes_buf_deterministic(data, size, (uint8_t *)random_state);
}

double random_between(double low, double high)
{
	uint64_t bits;

	random_fill(&bits, sizeof(bits));
	return low + (high - low) * (le64toh(bits) >> 11) * 0x1p-53;
}
