/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The chosen messages, and the ciphertexts that answer them. In order:
 *
 *	a sentence, which the attack leaves aside so as to be tested on it
 *	256 messages of zeros, but for each value of the first byte
 *	for each later position, zeros but for each nonzero probe there
 *
 * People keep answers in files, so this order must not change.
 */
#ifndef LAB_RECOVER_QUESTIONS_H
#define LAB_RECOVER_QUESTIONS_H

#include <stddef.h>
#include <stdint.h>

#define MESSAGE_SIZE 512
#define PROBES 32

/* How many messages probe the first @positions. */
#define MESSAGES_FOR(positions) (1 + 256 + ((positions)-1) * (PROBES - 1))

/* The last leaves room after a probe to see its effect. */
#define MAX_POSITIONS 480
#define MIN_MESSAGES MESSAGES_FOR(32)
#define DEFAULT_MESSAGES MESSAGES_FOR(128)
#define MAX_MESSAGES MESSAGES_FOR(MAX_POSITIONS)

#define SENTENCE_MESSAGE 0
#define ZEROS_MESSAGE 1

/* The values tried at a position, from 0 to 255. */
extern const uint8_t probes[PROBES];

/* The ciphertexts of the first @count messages, under one key and IV. */
struct answers {
	const uint8_t *data;
	size_t count;
};

/* The first @count messages, end to end. free() them. */
uint8_t *write_questions(size_t count);

/* How many positions have all of their probes answered. */
size_t answered_positions(const struct answers *answers);

/* The ciphertext of zeros with @value, a probe unless at 0, in @position. */
const uint8_t *answer_to(const struct answers *answers, size_t position,
			 uint8_t value);

/*
 * Under one key and IV, ciphertexts agree up to the probe, and differ by it
 * there. Returns the first message whose answer does not, or 0.
 */
size_t first_stray_answer(const struct answers *answers);

#endif
