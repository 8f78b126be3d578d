/* SPDX-License-Identifier: GPL-2.0-only */
/* The ciphers under test, behind one interface. */
#ifndef LAB_CIPHER_H
#define LAB_CIPHER_H

#include "basics.h"
#include "lorenz.h"

/* The paper's two passwords. */
#define PASSWORD "123456"
#define OTHER_PASSWORD "123457"
#define PASSWORD_SIZE 6

#define KERNEL_VARIANTS 4

struct message {
	const void *key;
	size_t key_size;
	uint8_t iv[LORENZ_IV_SIZE];
	const uint8_t *src;
	uint8_t *dst;
	size_t size;
	bool decrypt;
};

struct cipher {
	char name[LORENZ_NAME_SIZE];
	/* Runs independent messages, side by side if it can. */
	void (*run)(const struct cipher *cipher, const struct message *messages,
		    size_t count);
	/* Whether the keystream is combined by XOR, or by addition. */
	bool xors;
	/* For the Lorenz variants. */
	struct lorenz_variant variant;
	struct lorenz_engine *engine;
};

/* The control. Its key is SHA-256(key || IV), so that it takes ours. */
extern const struct cipher chacha20;

/* The part of a message that begins @offset bytes in, a multiple of 64. */
void chacha20_run_at(const struct message *message, uint64_t offset);

struct cipher cipher_of(struct lorenz_engine *engine,
			struct lorenz_variant variant);
struct cipher kernel_cipher(struct lorenz_engine *engine, unsigned int index);

/* A message under one of the paper's passwords and the zero IV. */
struct message password_message(const char *password, const uint8_t *src,
				uint8_t *dst, size_t size);

/* A key and an IV. Wipe it after use. */
struct keying {
	uint8_t key[LORENZ_MAX_KEY_SIZE];
	size_t key_size;
	uint8_t iv[LORENZ_IV_SIZE];
};

/* The message points into @keying. */
struct message keyed_message(const struct keying *keying, const uint8_t *src,
			     uint8_t *dst, size_t size);

/* Flips the key's last bit, which makes one of the paper's passwords the other. */
void keying_nudge(struct keying *nudged, const struct keying *keying);

/* Ends the program if a call of liblorenz failed. */
void check_library(int result);

#endif
