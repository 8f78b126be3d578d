// SPDX-License-Identifier: GPL-2.0-only
/* Answers the attack's questions, and marks its result. */
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "recover/trial.h"

static void run_noise(const struct cipher *cipher,
		      const struct message *messages, size_t count)
{
	for (size_t i = 0; i < count; i++)
		random_fill(messages[i].dst, messages[i].size);
}

const struct cipher noise = { .name = "noise", .run = run_noise };

struct owner random_owner(size_t key_size)
{
	struct owner owner = { .key_size = key_size };

	random_fill(owner.key, key_size);
	random_fill(owner.iv, sizeof(owner.iv));
	return owner;
}

void owner_encrypt(const struct owner *owner, const struct cipher *cipher,
		   uint8_t *messages, size_t count, size_t size)
{
	struct message *batch = allocate(count, sizeof(*batch));

	for (size_t i = 0; i < count; i++) {
		batch[i] = (struct message){
			.key = owner->key,
			.key_size = owner->key_size,
			.src = messages + i * size,
			.dst = messages + i * size,
			.size = size,
		};
		memcpy(batch[i].iv, owner->iv, sizeof(owner->iv));
	}
	cipher->run(cipher, batch, count);
	free(batch);
}

struct recovery *run_trial(const struct owner *owner,
			   const struct cipher *cipher, size_t messages)
{
	uint8_t *text = write_questions(messages);
	struct recovery *recovery;

	owner_encrypt(owner, cipher, text, messages, MESSAGE_SIZE);
	recovery = recover(cipher, owner->iv,
			   &(struct answers){ text, messages });
	free(text);
	return recovery;
}

bool trial_succeeded(const struct owner *owner, const struct recovery *recovery)
{
	uint8_t *sentence;
	bool same;

	if (owner->key_size <= LZ_MAX_PASSWORD_SIZE)
		return recovery->key_size == owner->key_size &&
		       !memcmp(recovery->key, owner->key, owner->key_size);

	sentence = write_questions(SENTENCE_MESSAGE + 1);
	same = !memcmp(recovery->sentence,
		       sentence + SENTENCE_MESSAGE * MESSAGE_SIZE,
		       MESSAGE_SIZE);
	free(sentence);
	return same;
}
