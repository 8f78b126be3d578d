/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The attack as a whole. Documentation/security.rst explains it; its parts are,
 * each calling only those below it:
 *
 *	attack		from the kick to the key, and the checks
 *	track		the search along the message of zeros
 *	exact		from a narrow guess to whole numbers, and back to byte 0
 *	cover, observe	the first guesses, and what a curve says about one
 *	guess		normal distributions over the point and the kick
 *	expansion	derivatives of the Euler steps
 *	curve		the polynomial at one position
 *	questions	the chosen messages
 *
 * None of them is given a key. Only trial.c, which plays its owner, has one.
 */
#ifndef LAB_RECOVER_ATTACK_H
#define LAB_RECOVER_ATTACK_H

#include "cipher/cipher.h"
#include "ciphers/cipher.h"
#include "recover/track.h"

/* Each includes what those before it found. */
enum outcome {
	FOUND_NOTHING,
	FOUND_CURVES,
	FOUND_KICK,
	FOUND_STATE,
	FOUND_KEY,
};

struct recovery {
	enum outcome outcome;
	struct track track;
	/* The kick, and the state in which messages under this IV begin. */
	struct lorenz_lane start;
	uint8_t key[LZ_MAX_PASSWORD_SIZE];
	size_t key_size;
	/* With the state: how many answers it does not give, and the first read. */
	size_t mismatches;
	uint8_t sentence[MESSAGE_SIZE];
	double cpu_seconds;
};

/* The IV serves only to check a key. */
struct recovery *recover(const struct cipher *cipher,
			 const uint8_t iv[LORENZ_IV_SIZE],
			 const struct answers *answers);

/* Wipes it. */
void recovery_free(struct recovery *recovery);

/* The key of @size bytes, 14 at most, that has this kick, if there is one. */
bool key_of_kick(uint8_t *key, size_t size, const int64_t kick[3]);

#endif
