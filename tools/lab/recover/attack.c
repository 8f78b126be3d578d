// SPDX-License-Identifier: GPL-2.0-only
/* Turns the trajectory into a key or a first state, and checks it. */
#include <sodium.h>

#include "recover/attack.h"

bool key_of_kick(uint8_t *key, size_t size, const int64_t kick[3])
{
	size_t third = size / 3;

	for (size_t i = 0; i < 3; i++) {
		uint64_t number = kick[i] / lz_kick_scale[third];

		if (kick[i] < 0 || kick[i] % lz_kick_scale[third])
			return false;
		if (i < size % 3) {
			key[3 * third + i] = number;
			number >>= 8;
		}
		for (size_t n = 0; n < third; n++, number >>= 8)
			key[i * third + n] = number;
		if (number)
			return false;
	}
	return true;
}

/* Decrypts @count messages from the same @start. The caller frees the result. */
static uint8_t *decrypt_all(const struct cipher *cipher,
			    const struct lorenz_lane *start,
			    const uint8_t *ciphertexts, size_t count)
{
	struct lorenz_lane *lanes = allocate(count, sizeof(*lanes));
	uint8_t *plaintexts = allocate(count, MESSAGE_SIZE);

	for (size_t i = 0; i < count; i++) {
		lanes[i] = *start;
		lanes[i].src = ciphertexts + i * MESSAGE_SIZE;
		lanes[i].dst = plaintexts + i * MESSAGE_SIZE;
		lanes[i].len = MESSAGE_SIZE;
		lanes[i].decrypt = true;
	}
	check_library(lorenz_run_lanes(cipher->engine, lanes, count,
				       cipher->variant.steps));
	sodium_memzero(lanes, count * sizeof(*lanes));
	free(lanes);
	return plaintexts;
}

/* Keys of several sizes may share a kick, but the IV sets their starts apart. */
static bool find_key(struct recovery *recovery, const struct cipher *cipher,
		     const uint8_t iv[LORENZ_IV_SIZE],
		     const struct answers *answers)
{
	for (size_t size = 1; size <= LZ_MAX_PASSWORD_SIZE; size++) {
		struct message keyed = { recovery->key, size };
		struct lorenz_stream *stream;
		uint8_t *zeros;
		bool right;

		if (!key_of_kick(recovery->key, size, recovery->start.kick))
			continue;
		stream = cipher_stream(cipher, keyed);
		lorenz_lane_init(&recovery->start, stream, iv);
		lorenz_stream_free(stream);

		zeros = decrypt_all(cipher, &recovery->start,
				    answer_to(answers, 0, 0), 1);
		right = sodium_is_zero(zeros, MESSAGE_SIZE);
		free(zeros);
		if (right) {
			recovery->key_size = size;
			return true;
		}
	}
	return false;
}

static void check_start(struct recovery *recovery, const struct cipher *cipher,
			const struct answers *answers)
{
	uint8_t *asked = write_questions(answers->count);
	uint8_t *read = decrypt_all(cipher, &recovery->start, answers->data,
				    answers->count);
	uint8_t *sentence = read + SENTENCE_MESSAGE * MESSAGE_SIZE;

	for (size_t i = ZEROS_MESSAGE; i < answers->count; i++)
		recovery->mismatches += !!memcmp(read + i * MESSAGE_SIZE,
						 asked + i * MESSAGE_SIZE,
						 MESSAGE_SIZE);
	memcpy(recovery->sentence, sentence, MESSAGE_SIZE);
	sodium_memzero(sentence, MESSAGE_SIZE);
	free(read);
	free(asked);
}

static enum outcome attack(struct recovery *recovery, struct exact *found,
			   const struct cipher *cipher,
			   const uint8_t iv[LORENZ_IV_SIZE],
			   const struct answers *answers)
{
	unsigned int steps = cipher->variant.steps;
	struct lz_state state;

	if (!fit_curves(&recovery->track, answers))
		return FOUND_NOTHING;
	if (!find_trajectory(found, &recovery->track, answers, steps))
		return FOUND_CURVES;
	memcpy(recovery->start.kick, found->kick, sizeof(found->kick));
	if (find_key(recovery, cipher, iv, answers))
		return FOUND_KEY;
	if (!rewind_exact(found, answers, steps))
		return FOUND_KICK;
	lz_pack(&state, &found->point);
	memcpy(recovery->start.state, state.word, sizeof(state.word));
	sodium_memzero(&state, sizeof(state));
	return FOUND_STATE;
}

struct recovery *recover(const struct cipher *cipher,
			 const uint8_t iv[LORENZ_IV_SIZE],
			 const struct answers *answers)
{
	struct recovery *recovery = allocate(1, sizeof(*recovery));
	double began = seconds_of(CLOCK_PROCESS_CPUTIME_ID);
	struct exact found;

	recovery->outcome = attack(recovery, &found, cipher, iv, answers);
	sodium_memzero(&found, sizeof(found));
	if (recovery->outcome >= FOUND_STATE)
		check_start(recovery, cipher, answers);
	recovery->cpu_seconds = seconds_of(CLOCK_PROCESS_CPUTIME_ID) - began;
	return recovery;
}

void recovery_free(struct recovery *recovery)
{
	sodium_memzero(recovery, sizeof(*recovery));
	free(recovery);
}
