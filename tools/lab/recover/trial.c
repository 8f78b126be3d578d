// SPDX-License-Identifier: GPL-2.0-only
/*
 * Plays the owner of a random key, who reuses an IV, and tabulates how often
 * the attack succeeds.
 */
#include <complex.h>

#include "page/page.h"
#include "recover/attack.h"

static void run_noise(const struct cipher *cipher,
		      const struct message *messages, size_t count)
{
	for (size_t i = 0; i < count; i++)
		random_fill(messages[i].text, messages[i].size);
}

const struct cipher noise = { .name = "noise", .run = run_noise };

struct keying random_owner(size_t key_size)
{
	struct keying owner = { .key_size = key_size };

	random_fill(owner.key, key_size);
	random_fill(owner.iv, sizeof(owner.iv));
	return owner;
}

void owner_encrypt(const struct keying *owner, const struct cipher *cipher,
		   uint8_t *messages, size_t count, size_t size)
{
	struct message *batch = allocate(count, sizeof(*batch));

	for (size_t i = 0; i < count; i++)
		batch[i] = keyed_message(owner, messages + i * size, size);
	cipher->run(cipher, batch, count);
	free(batch);
}

struct recovery *run_trial(const struct keying *owner,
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

/* Success is the owner's key or, if that is long, reading their message. */
static bool trial_succeeded(const struct keying *owner,
			    const struct recovery *recovery)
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

/* Each order of difference doubles the rounding's error, until it hides all. */
#define MAX_ORDER 8

/* The polynomial test varies this byte, and looks at the next. */
#define CHOSEN_BYTE 8
#define TEST_SIZE (CHOSEN_BYTE + 2)

/* Differences gather if, as points on a unit circle, their mean is this long. */
#define GATHERED 0.5

/*
 * Returns whether the differences of these bytes, of some order up to 8, gather
 * around one value mod 256. Those of random bytes do less than once in 10^20
 * times.
 */
static bool looks_polynomial(const uint8_t bytes[256])
{
	uint8_t difference[256];

	memcpy(difference, bytes, sizeof(difference));
	for (int count = 255; count >= 256 - MAX_ORDER; count--) {
		double complex sum = 0;

		for (int i = 0; i < count; i++) {
			difference[i] = difference[i + 1] - difference[i];
			sum += cexp(I * M_PI * difference[i] / 128);
		}
		if (cabs(sum) > GATHERED * count)
			return true;
	}
	return false;
}

size_t count_polynomials(const struct cipher *cipher, size_t keys)
{
	size_t count = 0;

	while (keys--) {
		uint8_t text[256][TEST_SIZE] = { 0 }, next[256];
		struct keying owner = random_owner(LZ_MAX_PASSWORD_SIZE);

		for (int i = 0; i < 256; i++)
			text[i][CHOSEN_BYTE] = i;
		owner_encrypt(&owner, cipher, (uint8_t *)text, 256,
			      sizeof(*text));
		for (int i = 0; i < 256; i++)
			next[i] = text[i][CHOSEN_BYTE + 1];
		count += looks_polynomial(next);
	}
	return count;
}

#define TESTED_KEYS 500

static const uint32_t swept_steps[] = { 16,  32,   64,	 128,  256,
					512, 1000, 1500, 2000, 3000 };

static void add_success(struct table *table, const struct cipher *cipher,
			const struct trials *trials)
{
	size_t keys = trials->keys, fitting = 0, positions = 0;
	double *seconds = allocate(keys, sizeof(*seconds));
	size_t kicks = 0, broken = 0;

	progress_stage(cipher->name, keys * trials->messages * MESSAGE_SIZE);
	for (size_t i = 0; i < keys; i++) {
		struct keying owner = random_owner(trials->key_size);
		struct recovery *recovery = run_trial(&owner, cipher,
						      trials->messages);

		fitting += recovery->track.fitting;
		positions += recovery->track.positions;
		kicks += recovery->outcome >= FOUND_KICK;
		broken += trial_succeeded(&owner, recovery);
		seconds[i] = recovery->cpu_seconds;
		recovery_free(recovery);
	}
	qsort(seconds, keys, sizeof(*seconds), compare_doubles);
	table_row(table, "%s\t%zu\t%zu\t%zu\t%.1f\t%zu\t%zu\t%.2f\t%.2f",
		  cipher->name, trials->key_size, trials->messages, keys,
		  100.0 * fitting / positions, kicks, broken,
		  (seconds[(keys - 1) / 2] + seconds[keys / 2]) / 2,
		  seconds[keys - 1]);
	free(seconds);
}

/* Returns the table of the polynomial test, and adds to that of @success. */
static struct table *sweep_steps(struct table *success,
				 const struct cipher *cipher,
				 const struct trials *trials)
{
	struct table *test = table_new("polynomials",
				       "Cipher\tKeys\tPolynomial");
	const size_t count = ARRAY_SIZE(swept_steps);
	struct cipher ciphers[ARRAY_SIZE(swept_steps) + 1];

	for (size_t i = 0; i < count; i++)
		ciphers[i] = cipher_of(cipher->engine, swept_steps[i],
				       cipher->variant.segmented);
	ciphers[count] = noise;
	progress_stage("The polynomial test",
		       count * TESTED_KEYS * 256 * TEST_SIZE);
	for (size_t i = 0; i <= count; i++)
		table_row(test, "%s\t%d\t%zu", ciphers[i].name, TESTED_KEYS,
			  count_polynomials(&ciphers[i], TESTED_KEYS));
	for (size_t i = 0; i < count; i++)
		add_success(success, &ciphers[i], trials);
	return test;
}

void put_trials(const struct cipher *cipher, const struct trials *trials,
		bool reach)
{
	struct table *success = table_new(
		"success",
		"Cipher\tKey bytes\tMessages\tKeys\tCurves, %\tKicks\t"
		"Broken\tMedian CPU s\tWorst CPU s");

	if (reach) {
		struct table *test = sweep_steps(success, cipher, trials);

		page_summary("How far the attack reaches");
		page_table(test);
		page_text(
			"Under each key, one byte takes all 256 values. The next ciphertext byte\n"
			"counts as polynomial if its differences of some order are nearly constant.\n");
	} else {
		add_success(success, cipher, trials);
		page_summary("Recovery of random keys");
	}
	page_table(success);
	page_text(
		"Curves are the positions that a polynomial fits, and kicks those found.\n"
		"Broken means that the key was found or, for a key of over 14 bytes,\n"
		"that a further message was read. The times are of the attack and its\n"
		"checks, failures included, and not of encrypting the messages.\n");
}
