// SPDX-License-Identifier: GPL-2.0-only
/* The bias command: many tests, judged together, beside the control. */
#include <inttypes.h>

#include "commands/commands.h"

#define DISTANCES 17

enum bias_test {
	KEYSTREAM_PARITY = KEYSTREAM_TESTS,
	ONE_COORDINATE,
	TWO_COORDINATES,
	COORDINATE_PARITY,
	PAIR_PARITY,
	KEY_AVALANCHE,
	IV_AVALANCHE,
	RANDOM_TEXT_AVALANCHE,
	ZERO_TEXT_AVALANCHE,
	BIAS_TESTS
};

#define AVALANCHES (BIAS_TESTS - KEY_AVALANCHE)

struct insides {
	/* The indices are: sharing a coordinate, each selector's byte, the sum. */
	uint64_t keystream[2][OMEGAS][OMEGAS][BYTE_VALUES];
	uint64_t even[3], all_alike, both_lowest;
	/* These add up the chances of rounding ties, which predict the parity. */
	double ties, pair_ties;
};

struct subject {
	struct cipher cipher;
	uint64_t bytes, states, even_bytes;
	struct family families[BIAS_TESTS];
	struct insides insides;
	struct avalanche avalanches[AVALANCHES];
};

/* The default volume is what this many Euler steps give, up to a limit. */
#define DEFAULT_STEPS (36000ULL * MIB)
#define MAX_DEFAULT_BYTES (192 * MIB)
#define BYTES_PER_STATE 8
#define BYTES_PER_PAIR 512
#define MIN_PAIRS 4096

static const struct keying keys[] = {
	{ "", 1 }, /* Zero bytes give no kick at all. */
	{ "", 14 },
	{ "\xff", 1 }, /* This key kicks x alone. */
	{ "\xff\xff\xff\xff\xff", 5 }, /* This one has the largest kick. */
	{ PASSWORD, PASSWORD_SIZE },
	{ "", 32 }, /* A key this long is hashed. */
};

static const uint8_t fills[] = { 0x00, 0xff };

#define CASES (ARRAY_SIZE(keys) * ARRAY_SIZE(fills))

static void search_keystream(struct subject *subject)
{
	struct keystream_search search = { 0 };

	for (size_t i = 0; i < CASES; i++)
		keystream_search(&search, &subject->cipher,
				 &keys[i / ARRAY_SIZE(fills)],
				 fills[i % ARRAY_SIZE(fills)],
				 subject->bytes / CASES);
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
		.keying = &paper_keying,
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
	/* This one count settles all three sums of two coordinates. */
	family_add(&families[PAIR_PARITY],
		   binomial_p(insides->all_alike, subject->states, 0.25));
}

static void search_avalanche(struct subject *subject, enum bias_test test)
{
	struct avalanche *avalanche =
		&subject->avalanches[test - KEY_AVALANCHE];

	avalanche_measure(avalanche, &subject->cipher);
	/* The control does not try to spread a change of plaintext. */
	if (avalanche->change != CHANGE_PLAINTEXT || subject->cipher.engine)
		subject->families[test] = avalanche_tests(avalanche);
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

/* @subject is zero but for its cipher. A volume of 0 takes the default. */
static void bias_search(struct subject *subject, uint64_t bytes,
			uint64_t states)
{
	uint64_t work;

	set_volumes(subject, bytes, states);
	work = subject->bytes + subject->states;
	for (int test = KEY_AVALANCHE; test < BIAS_TESTS; test++) {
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
	for (int test = KEY_AVALANCHE; test < BIAS_TESTS; test++)
		search_avalanche(subject, test);
}

static const char *const test_names[BIAS_TESTS] = {
	[KEYSTREAM_PARITY] = "Lowest keystream bit, all cases",
	[ONE_COORDINATE] = "Sums of two bytes of one coordinate",
	[TWO_COORDINATES] = "Sums of bytes of two coordinates",
	[COORDINATE_PARITY] = "Lowest bit of a coordinate",
	[PAIR_PARITY] = "Lowest bit of the sum of two",
	[KEY_AVALANCHE] = "Avalanche of a key bit",
	[IV_AVALANCHE] = "Avalanche of an IV bit",
	[RANDOM_TEXT_AVALANCHE] = "Avalanche in random plaintext",
	[ZERO_TEXT_AVALANCHE] = "Avalanche in zero plaintext",
};

static const char *test_name(int test)
{
	return test < KEYSTREAM_TESTS ? keystream_test_names[test] :
					test_names[test];
}

static void put_volumes(const struct subject *subjects, size_t count)
{
	struct table *table =
		table_new("volumes", "Cipher\tKeystream bytes\tStates\tPairs");

	page_section("Method");
	page_text(
		"The keystream is split between six keys (1, 14 and 32 zero bytes; 1 and 5\n"
		"bytes of 0xff; 123456) and two plaintexts (all 0x00, all 0xff), in messages\n"
		"of 4 KiB under random IVs, and each of the twelve cases is tested alone. The\n"
		"states are the cipher's own, seen from inside. Avalanche is tested on pairs\n"
		"of messages, at each of the first %d bytes after the change.\n",
		DISTANCES - 1);
	for (const struct subject *s = subjects; s < subjects + count; s++)
		table_row(table, "%s\t%" PRIu64 "\t%" PRIu64 "\t%zu",
			  s->cipher.name, s->bytes, s->states,
			  s->avalanches[0].pairs);
	page_table(table);
}

/* Returns how many tests there were, and adds those that failed to @found. */
static uint64_t put_tests(const struct subject *subjects, size_t count,
			  struct table *found)
{
	struct table *table =
		table_new("tests", "Cipher\tTest\tTests\tLeast p\tCorrected p");
	uint64_t tests = 0;

	for (size_t i = 0; i < count * BIAS_TESTS; i++)
		tests +=
			subjects[i / BIAS_TESTS].families[i % BIAS_TESTS].tests;
	for (size_t i = 0; i < count * BIAS_TESTS; i++) {
		const struct subject *subject = &subjects[i / BIAS_TESTS];
		const struct family *family =
			&subject->families[i % BIAS_TESTS];
		double p = corrected_p(family->least_p, tests);

		if (!family->tests)
			continue;
		table_row(table, "%s\t%s\t%" PRIu64 "\t%.2g\t%.2g",
			  subject->cipher.name, test_name(i % BIAS_TESTS),
			  family->tests, family->least_p, p);
		if (p < SIGNIFICANCE)
			table_row(found, "%s\t%s\t%.2g", subject->cipher.name,
				  test_name(i % BIAS_TESTS), p);
	}
	page_section("Tests");
	page_text(
		"The least p of N tests is about 1/N by chance. The corrected p multiplies it\n"
		"by the number of tests in the whole run. A test with too few samples is left\n"
		"out, and a p of 0 is below 1e-308.\n");
	page_table(table);
	return tests;
}

/* @measured and @predicted are the shares of even values, less a half. */
static void add_parity(struct table *table, const struct subject *subject,
		       const char *what, double measured, double samples,
		       double predicted)
{
	table_row(table, "%s\t%s\t%.1f\t%.1f\t%.1f", subject->cipher.name, what,
		  1e6 * measured, 0.5e6 / sqrt(samples), 1e6 * predicted);
}

static void put_parity(const struct subject *subjects, size_t count)
{
	struct table *table = table_new(
		"parity",
		"Cipher\tExcess of even (ppm)\tMeasured\tError\tPredicted");

	page_section("Rounding ties");
	page_text(
		"A coordinate is a 53-bit product rounded to an integer, and ties go to even.\n"
		"When both selectors read a lowest byte, the keystream inherits the product of\n"
		"two such biases. The table has the excess of even values over a half, with\n"
		"its standard error, and what the chance of a tie predicts. To see it in the\n"
		"keystream takes about --bytes 2T.\n");
	for (const struct subject *s = subjects; s < subjects + count; s++) {
		const struct insides *in = &s->insides;
		double states = s->states, thrice = 3 * states;
		double even = in->even[0] + in->even[1] + in->even[2];
		/* All three sums are even if the parities agree; else one is. */
		double even_sums = states + 2.0 * in->all_alike;
		double in_sums = in->pair_ties / states / 2;

		add_parity(table, s, "A coordinate", even / thrice - 0.5,
			   thrice, in->ties / states / 2);
		add_parity(table, s, "The sum of two", even_sums / thrice - 0.5,
			   thrice, in_sums);
		add_parity(table, s, "The keystream",
			   (double)s->even_bytes / s->bytes - 0.5, s->bytes,
			   in_sums * in->both_lowest / states);
	}
	page_table(table);
}

static void put_diffusion(const struct subject *subjects, size_t count)
{
	struct table *table = table_new(
		"diffusion",
		"Cipher\tPlaintext\tAt 1\tAt 2\tAt 3\tAt 4\tAt 8\tAt 16\tError");

	page_section("How soon a change of plaintext shows");
	page_text(
		"Two messages under one IV differ in the lowest bit of one byte. The table\n"
		"says how often their ciphertexts agree so many bytes later, over the 1 in 256\n"
		"of chance, and the standard error of that.\n");
	for (size_t i = 0; i < 2 * count; i++) {
		const struct subject *subject = &subjects[i / 2];
		const struct avalanche *a =
			&subject->avalanches[RANDOM_TEXT_AVALANCHE -
					     KEY_AVALANCHE + i % 2];

		table_row(table,
			  "%s\t%s\t%.3f\t%.3f\t%.3f\t%.3f\t%.3f\t%.3f\t%.3f",
			  subject->cipher.name,
			  a->zero_plaintext ? "zero" : "random",
			  equal_over_chance(a, 1), equal_over_chance(a, 2),
			  equal_over_chance(a, 3), equal_over_chance(a, 4),
			  equal_over_chance(a, 8), equal_over_chance(a, 16),
			  sqrt(255.0 / a->pairs));
	}
	page_table(table);
}

void bias_command(const struct options *options)
{
	size_t variants = options->cipher ? 1 : KERNEL_VARIANTS;
	struct subject *subjects = allocate(variants + 1, sizeof(*subjects));
	struct table *found = table_new("found", "Cipher\tTest\tCorrected p");
	uint64_t tests;

	for (size_t i = 0; i < variants; i++)
		subjects[i].cipher = options->cipher ?
					     named_cipher(options,
							  options->cipher) :
					     kernel_cipher(options->engine, i);
	subjects[variants].cipher = chacha20;
	begin_results(options, "bias", "A search for bias");
	for (size_t i = 0; i <= variants; i++)
		bias_search(&subjects[i], options->bytes, options->states);

	put_volumes(subjects, variants + 1);
	tests = put_tests(subjects, variants + 1, found);
	put_parity(subjects, variants);
	put_diffusion(subjects, variants);
	describe_run(options,
		     options->cipher ? subjects[0].cipher.name : "several");

	page_summary("Biases found");
	page_text(
		"Of %" PRIu64
		" tests, these families have a corrected p below %g.\n"
		"If nothing were biased, at most one run in %.0f would list any, so\n"
		"repeat a narrow result with another --seed.\n",
		tests, SIGNIFICANCE, 1 / SIGNIFICANCE);
	page_table(found);
	page_finish();
	free(subjects);
}
