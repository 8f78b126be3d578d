/* SPDX-License-Identifier: GPL-2.0-only */
/* The other side of the attack: the owner of a random key, who reuses an IV. */
#ifndef LAB_RECOVER_TRIAL_H
#define LAB_RECOVER_TRIAL_H

#include "recover/attack.h"

struct owner {
	uint8_t key[LORENZ_MAX_KEY_SIZE], iv[LORENZ_IV_SIZE];
	size_t key_size;
};

/* The control: random bytes. ChaCha20's next byte would be a constant. */
extern const struct cipher noise;

struct owner random_owner(size_t key_size);

/* Encrypts @count messages of @size bytes in place, each from the same IV. */
void owner_encrypt(const struct owner *owner, const struct cipher *cipher,
		   uint8_t *messages, size_t count, size_t size);

/* Has the owner answer that many messages, and attacks the answers. */
struct recovery *run_trial(const struct owner *owner,
			   const struct cipher *cipher, size_t messages);

/* Whether it has the owner's key or, if that is long, reads their messages. */
bool trial_succeeded(const struct owner *owner,
		     const struct recovery *recovery);

#endif
