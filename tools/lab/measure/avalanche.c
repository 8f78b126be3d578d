// SPDX-License-Identifier: GPL-2.0-only
#include "measure/measure.h"

#define KEY_SIZE 16
#define ROUND_PAIRS 256

/* Setting up a key costs more than a short message, so pairs share them. */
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

/* Message @count + i is message i, changed. */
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

static uint8_t difference(const struct cipher *cipher, uint8_t a, uint8_t b)
{
	return cipher->xors ? a ^ b : a - b;
}

size_t damaged_bytes(const struct cipher *cipher, size_t offset)
{
	uint8_t plain[MISUSE_SIZE], text[MISUSE_SIZE];
	size_t damaged = 0;

	random_fill(plain, sizeof(plain));
	memcpy(text, plain, sizeof(text));
	cipher_run(cipher, &paper_keying, text, sizeof(text), false);
	text[offset] ^= 1;
	cipher_run(cipher, &paper_keying, text, sizeof(text), true);
	for (size_t i = 0; i < sizeof(text); i++)
		damaged += text[i] != plain[i];
	return damaged;
}

void forge(const struct cipher *cipher, char result[sizeof(FORGERY_PLAINTEXT)])
{
	size_t size = strlen(FORGERY_PLAINTEXT);
	uint8_t *text = memcpy(result, FORGERY_PLAINTEXT, size + 1);
	uint8_t change = difference(cipher, text[size - 1], FORGERY_GOAL);

	cipher_run(cipher, &paper_keying, text, size, false);
	text[size - 1] = difference(cipher, text[size - 1], change);
	cipher_run(cipher, &paper_keying, text, size, true);
}

struct reuse reuse_iv(const struct cipher *cipher, size_t offset, bool fresh_iv)
{
	uint8_t plain[2][MISUSE_SIZE], text[2][MISUSE_SIZE];
	struct message messages[2];
	struct reuse reuse = { 0 };

	random_fill(plain, sizeof(plain));
	memcpy(plain[1], plain[0], offset);
	plain[1][offset] = plain[0][offset] + 42;
	memcpy(text, plain, sizeof(text));
	for (int i = 0; i < 2; i++)
		messages[i] = keyed_message(&paper_keying, text[i],
					    MISUSE_SIZE);
	messages[1].iv[0] = fresh_iv;
	cipher->run(cipher, messages, 2);

	while (reuse.common_prefix < MISUSE_SIZE &&
	       text[0][reuse.common_prefix] == text[1][reuse.common_prefix])
		reuse.common_prefix++;
	for (size_t i = offset; i < MISUSE_SIZE; i++) {
		bool shown = difference(cipher, text[0][i], text[1][i]) ==
			     difference(cipher, plain[0][i], plain[1][i]);

		reuse.differences_shown += shown;
		if (i == offset)
			reuse.first_difference_shown = shown;
	}
	return reuse;
}
