// SPDX-License-Identifier: GPL-2.0-only
/* Makes repeatable random bytes from the seed, the stream and a count. */
#include <endian.h>
#include <sodium.h>

#include "base/base.h"

static struct generator {
	uint64_t seed, draws[RANDOM_STREAMS];
	enum random_stream stream;
} generator;

void random_seed(uint64_t seed)
{
	generator = (struct generator){ .seed = seed };
}

void random_use(enum random_stream stream)
{
	generator.stream = stream;
}

void random_fill(void *data, size_t size)
{
	uint64_t draw = ++generator.draws[generator.stream];
	uint64_t key[randombytes_SEEDBYTES / sizeof(uint64_t)] = {
		htole64(generator.seed), htole64(draw),
		htole64(generator.stream)
	};

	randombytes_buf_deterministic(data, size, (uint8_t *)key);
}

double random_between(double low, double high)
{
	uint64_t bits;

	random_fill(&bits, sizeof(bits));
	return low + (high - low) * (le64toh(bits) >> 11) * 0x1p-53;
}
