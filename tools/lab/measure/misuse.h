/* SPDX-License-Identifier: GPL-2.0-only */
/* What altering raw ciphertext achieves, and what a reused IV gives away. */
#ifndef LAB_MISUSE_H
#define LAB_MISUSE_H

#include "ciphers/cipher.h"

#define MISUSE_SIZE 2048
#define FORGERY_PLAINTEXT "Pay 100 to account 1"
#define FORGERY_GOAL '7'

/* How many bytes of a message decrypt wrongly after a bit flips at @offset. */
size_t damaged_bytes(const struct cipher *cipher, size_t offset);

/* What the plaintext decrypts to when, without the key, its end is changed. */
void forge(const struct cipher *cipher, char result[sizeof(FORGERY_PLAINTEXT)]);

/* From two ciphertexts under one IV, whose plaintexts differ from @offset on. */
struct reuse {
	size_t common_prefix;
	/* Of the bytes from @offset on, how many give the plaintexts' difference. */
	size_t differences_shown;
	bool first_difference_shown;
};

/* With @fresh_iv the second message has its own IV, for comparison. */
struct reuse reuse_iv(const struct cipher *cipher, size_t offset,
		      bool fresh_iv);

#endif
