// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "base/progress.h"
#include "base/sizes.h"
#include "measure/bias.h"
#include "measure/states.h"
#include "measure/stats.h"

/* The default volume is what this many Euler steps give, up to a limit. */
#define DEFAULT_STEPS (36000ULL * MIB)
#define MAX_DEFAULT_BYTES (192 * MIB)
#define BYTES_PER_STATE 8
#define BYTES_PER_PAIR 512
#define MIN_PAIRS 4096

static const char zeros[32];

static const struct {
	const char *bytes;
	size_t size;
} keys[] = {
	{ zeros, 1 }, /* no kick at all */
	{ zeros, 14 }, /* nor here */
	{ "\xff", 1 }, /* a kick in x alone */
	{ "\xff\xff\xff\xff\xff", 5 }, /* the largest kick */
	{ PASSWORD, PASSWORD_SIZE },
	{ zeros, 32 }, /* hashed */
};

static const uint8_t fills[] = { 0x00, 0xff };

#define CASES (ARRAY_SIZE(keys) * ARRAY_SIZE(fills))

static void search_keystream(struct subject *subject)
{
	struct keystream_search search = { 0 };

	for (size_t i = 0; i < CASES; i++) {
		size_t key = i / ARRAY_SIZE(fills);

		keystream_search(&search, &subject->cipher, keys[key].bytes,
				 keys[key].size, fills[i % ARRAY_SIZE(fills)],
				 subject->bytes / CASES);
	}
	memcpy(subject->families, search.families, sizeof(search.families));

	for (size_t i = 0; i < BYTE_VALUES; i += 2)
		subject->even_bytes += search.counts[i];
	family_add(&subject->families[KEYSTREAM_PARITY],
		   binomial_p(subject->even_bytes, subject->bytes, 0.5));
}

static void count_state(const struct lz_point *point, void *arg)
{
	const struct lz_selector *a = &point->sel[0], *b = &point->sel[1];
	struct insides *insides = arg;
	unsigned int odd = 0;
	double ties[3];

	insides->keystream[a->mu == b->mu][a->omega][b->omega]
			  [(uint8_t)(a->drawn + b->drawn)]++;
	insides->both_lowest += !(a->omega | b->omega);
	for (int i = 0; i < 3; i++) {
		odd += point->r[i] & 1;
		insides->even[i] += !(point->r[i] & 1);
		ties[i] = tie_chance(point, i);
	}
	insides->all_alike += odd % 3 == 0;
	insides->ties += (ties[0] + ties[1] + ties[2]) / 3;
	insides->pair_ties +=
		(ties[0] * ties[1] + ties[0] * ties[2] + ties[1] * ties[2]) / 3;
}

static void search_insides(struct subject *subject)
{
	struct insides *insides = &subject->insides;
	struct family *families = subject->families;
	struct sampling sampling = {
		.key = PASSWORD,
		.key_size = PASSWORD_SIZE,
		.count = subject->states,
		.visit = count_state,
		.arg = insides,
	};

	sample_states(&subject->cipher, &sampling);
	for (int i = 0; i < 2 * OMEGAS * OMEGAS; i++) {
		int shared = i / (OMEGAS * OMEGAS);
		const uint64_t *counts =
			insides->keystream[shared][i / OMEGAS % OMEGAS]
					  [i % OMEGAS];

		family_add(&families[shared ? ONE_COORDINATE : TWO_COORDINATES],
			   uniformity_of(counts, BYTE_VALUES).p);
	}
	for (int i = 0; i < 3; i++)
		family_add(&families[COORDINATE_PARITY],
			   binomial_p(insides->even[i], subject->states, 0.5));
	/* The three sums of two are not independent, but this counts them all. */
	family_add(&families[PAIR_PARITY],
		   binomial_p(insides->all_alike, subject->states, 0.25));
}

static void search_avalanche(struct subject *subject, enum test test)
{
	struct avalanche *avalanche =
		&subject->avalanches[test - KEY_AVALANCHE];
	bool of_text = avalanche->change == CHANGE_PLAINTEXT;

	avalanche_measure(avalanche, &subject->cipher);
	/* The control does not try to spread a change of plaintext. */
	if (of_text && !subject->cipher.engine)
		return;
	for (size_t d = of_text; d < DISTANCES; d++) {
		family_add(&subject->families[test], flipped_p(avalanche, d));
		family_add(&subject->families[test], equal_p(avalanche, d));
	}
}

static void set_volumes(struct subject *subject, uint64_t bytes,
			uint64_t states)
{
	const uint64_t unit = CASES * KEYSTREAM_ROUND_SIZE;
	uint32_t steps = subject->cipher.variant.steps;

	if (!bytes && steps > DEFAULT_STEPS / MAX_DEFAULT_BYTES)
		bytes = DEFAULT_STEPS / steps;
	else if (!bytes)
		bytes = MAX_DEFAULT_BYTES;
	subject->bytes = (bytes + unit - 1) / unit * unit;
	if (subject->cipher.engine)
		subject->states = states ?: subject->bytes / BYTES_PER_STATE;
}

void bias_search(struct subject *subject, uint64_t bytes, uint64_t states)
{
	uint64_t work;

	set_volumes(subject, bytes, states);
	work = subject->bytes + subject->states;
	for (int test = KEY_AVALANCHE; test < TESTS; test++) {
		struct avalanche *avalanche =
			&subject->avalanches[test - KEY_AVALANCHE];

		avalanche->change = test == KEY_AVALANCHE ? CHANGE_KEY :
				    test == IV_AVALANCHE  ? CHANGE_IV :
							    CHANGE_PLAINTEXT;
		avalanche->zero_plaintext = test == ZERO_TEXT_AVALANCHE;
		avalanche->pairs = max_size(subject->bytes / BYTES_PER_PAIR,
					    MIN_PAIRS);
		avalanche->distances = DISTANCES;
		work += avalanche_work(avalanche);
	}
	progress_stage(subject->cipher.name, work);
	search_keystream(subject);
	if (subject->states)
		search_insides(subject);
	for (int test = KEY_AVALANCHE; test < TESTS; test++)
		search_avalanche(subject, test);
}
