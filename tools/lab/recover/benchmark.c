// SPDX-License-Identifier: GPL-2.0-only
/* Success rates and times, for one variant or against the step count. */
#include <stdlib.h>

#include "base/memory.h"
#include "base/progress.h"
#include "page/page.h"
#include "recover/benchmark.h"
#include "recover/differences.h"

#define TESTED_KEYS 500

static const uint32_t swept_steps[] = { 16,  32,   64,	 128,  256,
					512, 1000, 1500, 2000, 3000 };

static struct table *new_success_table(void)
{
	return table_new("success",
			 "Cipher\tKey bytes\tMessages\tKeys\tCurves, %\tKicks\t"
			 "Broken\tMedian CPU s\tWorst CPU s");
}

static void add_success(struct table *table, const struct cipher *cipher,
			const struct trials *trials)
{
	size_t keys = trials->keys, fitting = 0, positions = 0;
	double *seconds = allocate(keys, sizeof(*seconds));
	size_t kicks = 0, broken = 0;

	progress_stage(cipher->name, keys * trials->messages * MESSAGE_SIZE);
	for (size_t i = 0; i < keys; i++) {
		struct owner owner = random_owner(trials->key_size);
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

static void finish_success(struct table *table)
{
	page_table(table);
	page_text(
		"Curves are the positions that a polynomial fits, and kicks those found.\n"
		"Broken means that the key was found or, for a key of over 14 bytes,\n"
		"that a further message was read. The times are of the attack and its\n"
		"checks, failures included, and not of encrypting the messages.\n");
}

void put_success(const struct cipher *cipher, const struct trials *trials)
{
	struct table *table = new_success_table();

	add_success(table, cipher, trials);
	page_summary("Recovery of random keys");
	finish_success(table);
}

static void add_polynomials(struct table *table, const struct cipher *cipher)
{
	table_row(table, "%s\t%d\t%zu", cipher->name, TESTED_KEYS,
		  count_polynomials(cipher, TESTED_KEYS));
}

void put_reach(const struct cipher *cipher, const struct trials *trials)
{
	struct table *test = table_new("polynomials",
				       "Cipher\tKeys\tPolynomial");
	struct table *success = new_success_table();
	struct cipher ciphers[ARRAY_SIZE(swept_steps)];

	progress_stage("The polynomial test",
		       ARRAY_SIZE(ciphers) * TESTED_KEYS * DIFFERENCES_BYTES);
	for (size_t i = 0; i < ARRAY_SIZE(ciphers); i++) {
		struct lorenz_variant variant = { swept_steps[i],
						  cipher->variant.segmented };

		ciphers[i] = cipher_of(cipher->engine, variant);
		add_polynomials(test, &ciphers[i]);
	}
	add_polynomials(test, &noise);
	for (size_t i = 0; i < ARRAY_SIZE(ciphers); i++)
		add_success(success, &ciphers[i], trials);

	page_summary("How far the attack reaches");
	page_table(test);
	page_text(
		"Under each key, one byte takes all 256 values. The next ciphertext byte\n"
		"counts as polynomial if its differences of some order are nearly constant.\n");
	finish_success(success);
}
