/* SPDX-License-Identifier: GPL-2.0-only */
/* A message whose ciphertext the model gave, and a runner for tests on it. */
#ifndef MESSAGE_H
#define MESSAGE_H

#include "ktap.h"
#include "lorenz.h"

#define KEY_SIZE 32
#define MAX_MESSAGE 20001

struct message {
	const char *driver;
	/* A request that is not the last must be a multiple of this. */
	size_t chunk;
	size_t size;
	bool decrypt;
	uint8_t key[KEY_SIZE];
	uint8_t iv[LORENZ_IV_SIZE];
	uint8_t input[MAX_MESSAGE];
	uint8_t expected[MAX_MESSAGE];
	uint8_t output[MAX_MESSAGE];
};

struct message_test {
	const char *name;
	/* Fills in the output, and returns false if a call misbehaved. */
	bool (*run)(struct message *message);
};

/*
 * main() for "PROGRAM REFERENCE_DIR DRIVER...": each test, on each driver, in
 * both directions. @tests ends with an empty entry.
 */
int run_message_tests(int argc, char **argv, const struct message_test *tests);

/* Picks a number of bytes from @at on: a multiple of @unit, or all the rest. */
size_t random_piece(const struct message *message, size_t at, size_t unit);

/*
 * Runs @part(..., @arg) in several threads at once, each on its own copy of
 * @message, cut to another length. The caller's message is among them.
 */
bool run_in_threads(struct message *message,
		    bool (*part)(struct message *message, void *arg),
		    void *arg);

#endif
