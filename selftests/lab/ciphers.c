// SPDX-License-Identifier: GPL-2.0-only
/* The experiments run the real cipher, pass a good one and flag bad ones. */
#include "measure/measure.h"
#include "near.h"

#define SEARCH_SIZE (2 * MIB)
#define STATES (256 * KIB)

static struct lorenz_engine *engine;

/* Runs more lanes than one batch holds, with several keys and sizes. */
static bool matches_streams(struct cipher cipher)
{
	enum {
		COUNT = 1500,
		ROOM = 4000
	};
	const struct keying other = { OTHER_PASSWORD, PASSWORD_SIZE };
	struct message *messages = allocate(COUNT, sizeof(*messages));
	uint8_t *texts = allocate(COUNT, ROOM), plain[ROOM], expected[ROOM];
	bool good = true;

	test_random_fill(plain, ROOM);
	for (size_t i = 0; i < COUNT; i++) {
		messages[i] =
			keyed_message(i % 7 < 3 ? &paper_keying : &other,
				      memcpy(texts + i * ROOM, plain, ROOM),
				      test_random_below(ROOM));
		messages[i].decrypt = i % 3 == 0;
		test_random_fill(messages[i].iv, LORENZ_IV_SIZE);
	}
	cipher.run(&cipher, messages, COUNT);
	for (const struct message *m = messages; m < messages + COUNT; m++) {
		struct lorenz_stream *stream;

		check_library(lorenz_stream_new(&stream, engine, cipher.name,
						m->decrypt ? LORENZ_DECRYPT :
							     LORENZ_ENCRYPT,
						m->key, m->key_size, m->iv));
		check_library(
			lorenz_stream_update(stream, expected, plain, m->size));
		lorenz_stream_free(stream);
		good &= !memcmp(expected, m->text, m->size);
	}
	free(texts);
	free(messages);
	return good;
}

/* run_flawed() is ChaCha20, with this flaw planted in its output. */
static void (*flaw)(uint8_t *text, size_t i);

static void run_flawed(const struct cipher *cipher,
		       const struct message *messages, size_t count)
{
	chacha20.run(&chacha20, messages, count);
	for (size_t n = 0; n < count; n++)
		for (size_t i = 0; i < messages[n].size; i++)
			flaw(messages[n].text, i);
}

static void rare_value(uint8_t *text, size_t i)
{
	if (text[i] == 7 && i % 5 == 0)
		text[i] = 6;
}

static void leaning_bit(uint8_t *text, size_t i)
{
	if (i % 101 == 0)
		text[i] &= ~0x10;
}

static void weak_position(uint8_t *text, size_t i)
{
	if (i % 2048 == 300)
		text[i] &= ~1;
}

static void linked_neighbours(uint8_t *text, size_t i)
{
	if (i % 8 == 1)
		text[i] = (text[i] & 0xfe) | text[i - 1] >> 7;
}

static void repeated_segment(uint8_t *text, size_t i)
{
	if (i >= LORENZ_SEGMENT_SIZE && i % 499 == 0)
		text[i] = text[i - LORENZ_SEGMENT_SIZE];
}

/* Returns a bit for each test that rejects @cipher. */
static unsigned int rejections(const struct cipher *cipher, uint8_t fill)
{
	struct keystream_search search = { 0 };
	unsigned int found = 0;

	keystream_search(&search, cipher, &paper_keying, fill, SEARCH_SIZE);
	for (int i = 0; i < KEYSTREAM_TESTS; i++)
		if (!(family_p(&search.families[i]) >= SIGNIFICANCE))
			found |= 1 << i;
	return found;
}

static void test_keystream(void)
{
	static const struct {
		void (*flaw)(uint8_t *text, size_t i);
		enum keystream_test test, blind;
	} flaws[] = {
		{ rare_value, KEYSTREAM_BYTES, KEYSTREAM_BITS },
		{ leaning_bit, KEYSTREAM_BITS, KEYSTREAM_LAGS },
		{ weak_position, KEYSTREAM_BYTES_BY_POSITION, KEYSTREAM_BYTES },
		{ weak_position, KEYSTREAM_BITS_BY_POSITION, KEYSTREAM_BITS },
		{ linked_neighbours, KEYSTREAM_PAIRS, KEYSTREAM_BYTES },
		{ repeated_segment, KEYSTREAM_LAGS, KEYSTREAM_PAIRS },
	};
	const struct cipher flawed = { .run = run_flawed, .xors = true };
	struct cipher fast = kernel_cipher(engine, KERNEL_PLORENZ16);

	ktap_test(!rejections(&chacha20, 0), "ChaCha20's keystream passes");
	ktap_test(!rejections(&fast, 0xff), "plorenz16's keystream passes");
	for (size_t i = 0; i < ARRAY_SIZE(flaws); i++) {
		unsigned int found;

		flaw = flaws[i].flaw;
		found = rejections(&flawed, 0);
		ktap_test((found >> flaws[i].test & 1) &&
				  !(found >> flaws[i].blind & 1),
			  "a flaw is found by: %s",
			  keystream_test_names[flaws[i].test]);
	}
}

/* This bad cipher has no IV, and uses only the first byte of its key. */
static void run_caesar(const struct cipher *cipher,
		       const struct message *messages, size_t count)
{
	for (const struct message *m = messages; m < messages + count; m++)
		for (size_t i = 0; i < m->size; i++)
			m->text[i] ^= *(const uint8_t *)m->key;
}

static const struct avalanche *measure(struct cipher cipher, enum change change,
				       size_t pairs, size_t distances)
{
	static struct avalanche avalanche;

	avalanche = (struct avalanche){ change, pairs, distances };
	avalanche_measure(&avalanche, &cipher);
	return &avalanche;
}

static void test_avalanche(void)
{
	const struct cipher caesar = { .run = run_caesar, .xors = true };
	const size_t segment_end = LORENZ_SEGMENT_SIZE - CHANGED_BYTE;
	const struct avalanche *a;

	a = measure(chacha20, CHANGE_KEY, 1000, 4);
	ktap_test(near(flipped_share(a, 3), 0.5, 0.02) &&
			  flipped_p(a, 3) > SIGNIFICANCE &&
			  equal_p(a, 3) > SIGNIFICANCE,
		  "a key bit changes half of ChaCha20's bits");
	a = measure(chacha20, CHANGE_PLAINTEXT, 300, 2);
	ktap_test(flipped_share(a, 0) == 0.125 && !flipped_share(a, 1) &&
			  equal_over_chance(a, 1) == 256,
		  "a plaintext bit changes just one");
	a = measure(caesar, CHANGE_KEY, 256, 1);
	ktap_test(flipped_share(a, 0) == 1.0 / 128 && flipped_p(a, 0) < 1e-99,
		  "ignored key bits are flagged");
	a = measure(caesar, CHANGE_IV, 256, 1);
	ktap_test(!flipped_share(a, 0) && equal_p(a, 0) < 1e-99,
		  "an ignored IV is flagged");

	a = measure(kernel_cipher(engine, KERNEL_PLORENZ16), CHANGE_PLAINTEXT,
		    256, 600);
	ktap_test(near(flipped_share(a, segment_end - 1), 0.5, 0.05) &&
			  !flipped_share(a, segment_end),
		  "a change in plorenz16 stops with its segment");
	a = measure(kernel_cipher(engine, KERNEL_LORENZ16), CHANGE_PLAINTEXT,
		    65536, 2);
	ktap_test(near(equal_over_chance(a, 1), 2.35, 0.4) &&
			  equal_p(a, 1) < 1e-20,
		  "16 steps leave the next byte unchanged too often");
}

struct parities {
	double states, even, ties, wrong_draws;
};

static void visit(const struct lz_point *point, void *arg)
{
	struct parities *parities = arg;

	parities->states++;
	for (int i = 0; i < 3; i++) {
		const struct lz_selector *sel = &point->sel[i];

		parities->even += !(point->r[i] & 1);
		parities->ties += tie_chance(point, i);
		parities->wrong_draws += sel->drawn !=
					 lz_selected_byte(point, sel);
	}
}

static void test_states(void)
{
	const struct lz_point point = { { 1LL << 46, -(1LL << 45) - 5,
					  LZ_RHO - (3LL << 46) } };
	struct cipher cipher = kernel_cipher(engine, KERNEL_LORENZ16);
	struct parities seen = { 0 };
	struct sampling sampling = { .keying = &largest_kick,
				     .count = STATES + 1,
				     .visit = visit,
				     .arg = &seen };

	ktap_test(tie_chance(&point, 0) == 1.0 / 64 &&
			  tie_chance(&point, 1) == 1.0 / 128 &&
			  tie_chance(&point, 2) == 1.0 / 32,
		  "the chance of a tie");
	sample_states(&cipher, &sampling);
	ktap_test(seen.states == STATES + 1 && !seen.wrong_draws,
		  "sampled states are those that were drawn from");
	ktap_test(near(seen.even / (3 * STATES), 0.5 + seen.ties / (6 * STATES),
		       0.002) &&
			  binomial_p(seen.even, 3 * STATES, 0.5) < 1e-9,
		  "ties account for the excess of even coordinates");
}

static void test_paper(void)
{
	uint64_t counts[BYTE_VALUES] = { 0 };
	uint8_t text[1500] = { 0 };
	double r[3] = { 1, 2, 20 };
	struct paper_model model;
	bool merged = false;

	printed_step(r, 0.01);
	ktap_test(near(r[0], 0.11, 1e-12) && near(r[1], 0.04, 1e-12) &&
			  near(r[2], -0.94 / 3, 1e-12),
		  "Equation 1, as printed");

	cipher_run(&paper_cipher, &paper_keying, text, sizeof(text), false);
	count_bytes(counts, text, sizeof(text));
	ktap_test(even_share(counts) > 0.98 &&
			  uniformity_of(counts, BYTE_VALUES).p < 1e-99,
		  "the printed cipher is flagged");

	paper_start(&model, PASSWORD, PASSWORD_SIZE, REPAIR_DISTINCT_SELECTORS);
	for (int i = 0; i < 200; i++) {
		paper_encrypt(&model, i);
		merged |= paper_merged(&model);
	}
	ktap_test(!merged, "the repair keeps its selectors apart");
}

static void test_misuse(void)
{
	struct cipher sequential = kernel_cipher(engine, KERNEL_LORENZ16);
	struct cipher segmented = kernel_cipher(engine, KERNEL_PLORENZ16);
	struct reuse reused = reuse_iv(&sequential, 77, false);
	struct reuse fresh = reuse_iv(&sequential, 77, true);
	char forged[2][sizeof(FORGERY_PLAINTEXT)];

	ktap_test(near(damaged_bytes(&sequential, 0), MISUSE_SIZE, 25) &&
			  near(damaged_bytes(&segmented, 0), 512, 10) &&
			  damaged_bytes(&segmented, 511) == 1 &&
			  damaged_bytes(&chacha20, 0) == 1,
		  "how far damage spreads");
	forge(&sequential, forged[0]);
	forge(&chacha20, forged[1]);
	ktap_test(!strcmp(forged[0], "Pay 100 to account 7") &&
			  !strcmp(forged[1], forged[0]),
		  "the last byte can be forged");
	ktap_test(reused.common_prefix == 77 && reused.first_difference_shown &&
			  reused.differences_shown < 25 &&
			  fresh.common_prefix < 3,
		  "a reused IV shows the prefix and the first difference");
	ktap_test(reuse_iv(&chacha20, 77, false).differences_shown ==
			  MISUSE_SIZE - 77,
		  "and under ChaCha20, every difference");
}

int main(void)
{
	check_library(lorenz_engine_open(&engine, "cpu", 1));
	for (unsigned int i = 2; i < KERNEL_VARIANTS; i++)
		ktap_test(matches_streams(kernel_cipher(engine, i)),
			  "batches of %s equal the library's streams",
			  kernel_cipher(engine, i).name);
	test_keystream();
	test_avalanche();
	test_states();
	test_paper();
	test_misuse();
	lorenz_engine_close(engine);
	return ktap_finish();
}
