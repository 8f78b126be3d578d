// SPDX-License-Identifier: GPL-2.0-only
/* Shows what altering ciphertext achieves, and what a reused IV gives away. */
#include "measure/measure.h"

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
