// SPDX-License-Identifier: GPL-2.0-only
/* Tests a cipher's keystream from the outside, for any bias. */
#include "measure/measure.h"

#define MESSAGE_SIZE (4 * KIB)
#define MESSAGES (KEYSTREAM_ROUND_SIZE / MESSAGE_SIZE)
#define POSITIONS LORENZ_SEGMENT_SIZE
#define PAIR_VALUES ((size_t)BYTE_VALUES * BYTE_VALUES)

/* With fewer samples, chi-square's far tail is too rough for so many tests. */
#define MIN_SAMPLES_PER_BIN 16

const char *const keystream_test_names[KEYSTREAM_TESTS] = {
	[KEYSTREAM_BYTES] = "Keystream bytes",
	[KEYSTREAM_BITS] = "Keystream bits",
	[KEYSTREAM_BYTES_BY_POSITION] = "Bytes at each of 512 positions",
	[KEYSTREAM_BITS_BY_POSITION] = "Bits at each of 512 positions",
	[KEYSTREAM_PAIRS] = "Pairs of neighbouring bytes",
	[KEYSTREAM_LAGS] = "Differences at lags 1, 2, 3 and 512",
};

static const size_t lags[] = { 1, 2, 3, LORENZ_SEGMENT_SIZE };

struct tally {
	uint64_t by_position[POSITIONS][BYTE_VALUES];
	uint64_t pairs[PAIR_VALUES];
	uint64_t by_lag[ARRAY_SIZE(lags)][BYTE_VALUES];
	uint8_t text[KEYSTREAM_ROUND_SIZE];
};

static void count_round(struct tally *tally)
{
	const uint8_t *text = tally->text;

	/* Count a position at a time, so that its counters stay in the cache. */
	for (size_t position = 0; position < POSITIONS; position++)
		for (size_t i = position; i < KEYSTREAM_ROUND_SIZE;
		     i += POSITIONS)
			tally->by_position[position][text[i]]++;
	/* Overlapping pairs would not be independent. */
	for (size_t i = 0; i < KEYSTREAM_ROUND_SIZE; i += 2)
		tally->pairs[text[i] << 8 | text[i + 1]]++;
	for (size_t n = 0; n < ARRAY_SIZE(lags); n++) {
		size_t lag = lags[n];

		for (size_t i = lag; i < KEYSTREAM_ROUND_SIZE; i++)
			tally->by_lag[n][(uint8_t)(text[i] - text[i - lag])]++;
	}
}

static void run_round(struct tally *tally, const struct cipher *cipher,
		      const struct keying *keying, uint8_t fill)
{
	struct message messages[MESSAGES];
	uint8_t *text = tally->text;

	memset(text, fill, KEYSTREAM_ROUND_SIZE);
	for (size_t i = 0; i < MESSAGES; i++) {
		messages[i] = keyed_message(keying, text + i * MESSAGE_SIZE,
					    MESSAGE_SIZE);
		random_fill(messages[i].iv, LORENZ_IV_SIZE);
	}
	cipher->run(cipher, messages, MESSAGES);
	for (size_t i = 0; fill && i < KEYSTREAM_ROUND_SIZE; i++)
		text[i] = cipher->xors ? text[i] ^ fill : text[i] - fill;
}

static void test_uniformity(struct family *family, const uint64_t *counts,
			    size_t bins)
{
	struct uniformity result = uniformity_of(counts, bins);

	if (result.samples >= MIN_SAMPLES_PER_BIN * bins)
		family_add(family, result.p);
}

static void test_bits(struct family *family, const uint64_t *counts)
{
	for (int bit = 0; bit < 8; bit++)
		family_add(family, bit_p(counts, bit));
}

static void test_tally(struct keystream_search *search,
		       const struct tally *tally)
{
	struct family *families = search->families;
	uint64_t counts[BYTE_VALUES] = { 0 };

	for (size_t position = 0; position < POSITIONS; position++) {
		const uint64_t *here = tally->by_position[position];

		test_uniformity(&families[KEYSTREAM_BYTES_BY_POSITION], here,
				BYTE_VALUES);
		test_bits(&families[KEYSTREAM_BITS_BY_POSITION], here);
		for (size_t i = 0; i < BYTE_VALUES; i++) {
			counts[i] += here[i];
			search->counts[i] += here[i];
		}
	}
	test_uniformity(&families[KEYSTREAM_BYTES], counts, BYTE_VALUES);
	test_bits(&families[KEYSTREAM_BITS], counts);
	test_uniformity(&families[KEYSTREAM_PAIRS], tally->pairs, PAIR_VALUES);
	for (size_t n = 0; n < ARRAY_SIZE(lags); n++)
		test_uniformity(&families[KEYSTREAM_LAGS], tally->by_lag[n],
				BYTE_VALUES);
}

void keystream_search(struct keystream_search *search,
		      const struct cipher *cipher, const struct keying *keying,
		      uint8_t fill, uint64_t size)
{
	struct tally *tally = allocate(1, sizeof(*tally));

	for (uint64_t done = 0; done < size; done += KEYSTREAM_ROUND_SIZE) {
		run_round(tally, cipher, keying, fill);
		count_round(tally);
	}
	test_tally(search, tally);
	free(tally);
}
