// SPDX-License-Identifier: GPL-2.0-only
/* Encrypts pairs of messages that differ in one bit, and compares them. */
#include "measure/measure.h"

#define KEY_SIZE 16
#define ROUND_PAIRS 256

/* A round's pairs share one key, as setting it up costs more than a message. */
struct round {
	struct keying keying;
	uint8_t changed_keys[ROUND_PAIRS][KEY_SIZE];
	uint8_t ivs[ROUND_PAIRS][LORENZ_IV_SIZE];
	struct message messages[2 * ROUND_PAIRS];
	uint8_t texts[2 * ROUND_PAIRS * (CHANGED_BYTE + MAX_DISTANCES)];
};

const struct avalanche next_byte_trial = { CHANGE_PLAINTEXT, .pairs = 65536,
					   .distances = 2 };

static size_t first_byte(const struct avalanche *avalanche)
{
	return avalanche->change == CHANGE_PLAINTEXT ? CHANGED_BYTE : 0;
}

static size_t message_size(const struct avalanche *avalanche)
{
	return first_byte(avalanche) + avalanche->distances;
}

uint64_t avalanche_work(const struct avalanche *avalanche)
{
	return 2 * (uint64_t)avalanche->pairs * message_size(avalanche);
}

static void flip_bit(uint8_t *data, size_t size, size_t bit)
{
	data[bit / 8 % size] ^= 1 << bit % 8;
}

/* Makes @count messages, then a copy of each with one bit changed. */
static void prepare(struct round *round, const struct avalanche *avalanche,
		    size_t count)
{
	size_t size = message_size(avalanche);

	round->keying.key_size = KEY_SIZE;
	random_fill(round->keying.key, KEY_SIZE);
	random_fill(round->ivs, sizeof(round->ivs));
	memset(round->texts, 0, count * size);
	if (!avalanche->zero_plaintext)
		random_fill(round->texts, count * size);
	memcpy(round->texts + count * size, round->texts, count * size);

	for (size_t i = 0; i < 2 * count; i++) {
		struct message *message = &round->messages[i];

		*message = keyed_message(&round->keying,
					 round->texts + i * size, size);
		memcpy(message->iv, round->ivs[i % count], LORENZ_IV_SIZE);
	}
	for (size_t i = 0; i < count; i++) {
		struct message *changed = &round->messages[count + i];

		if (avalanche->change == CHANGE_PLAINTEXT) {
			changed->text[CHANGED_BYTE] ^= 1;
		} else if (avalanche->change == CHANGE_IV) {
			flip_bit(changed->iv, LORENZ_IV_SIZE, i);
		} else {
			memcpy(round->changed_keys[i], changed->key, KEY_SIZE);
			flip_bit(round->changed_keys[i], KEY_SIZE, i);
			changed->key = round->changed_keys[i];
		}
	}
}

static void compare(struct avalanche *avalanche, const uint8_t *a,
		    const uint8_t *b)
{
	for (size_t i = 0; i < avalanche->distances; i++) {
		avalanche->flipped_bits[i] += __builtin_popcount(a[i] ^ b[i]);
		avalanche->equal_bytes[i] += a[i] == b[i];
	}
}

void avalanche_measure(struct avalanche *avalanche, const struct cipher *cipher)
{
	struct round *round = allocate(1, sizeof(*round));
	size_t first = first_byte(avalanche);

	for (size_t done = 0; done < avalanche->pairs; done += ROUND_PAIRS) {
		size_t count = min_size(avalanche->pairs - done, ROUND_PAIRS);

		prepare(round, avalanche, count);
		cipher->run(cipher, round->messages, 2 * count);
		for (size_t i = 0; i < count; i++)
			compare(avalanche, round->messages[i].text + first,
				round->messages[count + i].text + first);
	}
	free(round);
}

double flipped_share(const struct avalanche *avalanche, size_t distance)
{
	return avalanche->flipped_bits[distance] / (8.0 * avalanche->pairs);
}

double equal_over_chance(const struct avalanche *avalanche, size_t distance)
{
	return (double)avalanche->equal_bytes[distance] * BYTE_VALUES /
	       avalanche->pairs;
}

double flipped_p(const struct avalanche *avalanche, size_t distance)
{
	return binomial_p(avalanche->flipped_bits[distance],
			  8 * (uint64_t)avalanche->pairs, 0.5);
}

double equal_p(const struct avalanche *avalanche, size_t distance)
{
	return binomial_p(avalanche->equal_bytes[distance], avalanche->pairs,
			  1.0 / BYTE_VALUES);
}

struct family avalanche_tests(const struct avalanche *avalanche)
{
	struct family family = { 0 };

	/* The changed byte itself always differs by one. */
	for (size_t d = avalanche->change == CHANGE_PLAINTEXT;
	     d < avalanche->distances; d++) {
		family_add(&family, flipped_p(avalanche, d));
		family_add(&family, equal_p(avalanche, d));
	}
	return family;
}
