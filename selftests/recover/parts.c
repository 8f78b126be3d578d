// SPDX-License-Identifier: GPL-2.0-only
/* Tests each part of key recovery against what the cipher really does. */
#include <sodium.h>

#include "cipher/scalar.h"
#include "ktap.h"
#include "recover/attack.h"

#define STEPS LZ_REDUCED_STEPS

static struct lorenz_engine *engine;

static struct cipher segmented(uint32_t steps)
{
	return cipher_of(engine, steps, true);
}

static struct answers answers_of(const struct keying *owner,
				 const struct cipher *cipher)
{
	uint8_t *text = write_questions(MIN_MESSAGES);

	owner_encrypt(owner, cipher, text, MIN_MESSAGES, MESSAGE_SIZE);
	return (struct answers){ text, MIN_MESSAGES };
}

/* Returns the cipher's own state after @position zeros. */
static struct exact true_state(const struct keying *owner, size_t position)
{
	struct exact exact = { .position = position };
	struct lz_state state;
	struct lz_key key;
	u8 iv[LZ_IV_SIZE];

	memcpy(iv, owner->iv, sizeof(iv));
	lz_key_init(&key, LZ_SEGMENTED, STEPS, owner->key, owner->key_size);
	lz_begin(&key, iv, &state);
	lz_unpack(&exact.point, &state);
	memcpy(exact.kick, key.kick, sizeof(key.kick));
	while (position--)
		lz_crypt_byte(&exact.point, key.kick, STEPS, 0, false);
	return exact;
}

static bool same_state(const struct exact *a, const struct exact *b)
{
	struct lz_state first, second;

	lz_pack(&first, &a->point);
	lz_pack(&second, &b->point);
	return a->position == b->position &&
	       !memcmp(a->kick, b->kick, sizeof(a->kick)) &&
	       !memcmp(&first, &second, sizeof(first));
}

static void test_keys(void)
{
	bool inverted = true, refused = true;

	for (int i = 0; i < 100 * LZ_MAX_PASSWORD_SIZE; i++) {
		struct keying owner = random_owner(1 + i / 100);
		uint8_t key[LZ_MAX_PASSWORD_SIZE];
		struct exact state;

		if (i % 100 < 2)
			memset(owner.key, i % 2 ? 0xff : 0, owner.key_size);
		state = true_state(&owner, 0);
		inverted &= key_of_kick(key, owner.key_size, state.kick) &&
			    !memcmp(key, owner.key, owner.key_size);
		state.kick[i % 3] += LZ_UNIT;
		refused &= !key_of_kick(key, owner.key_size, state.kick);
	}
	ktap_test(inverted, "a kick gives its key, at every size");
	ktap_test(refused, "a kick beyond any key's gives none");
}

static void test_questions(void)
{
	uint8_t *text = write_questions(MAX_MESSAGES);
	struct answers all = { text, MAX_MESSAGES };
	struct answers most = { text, MAX_MESSAGES - 1 };
	bool found = true;

	for (size_t n = 0; n < MAX_POSITIONS; n++) {
		for (int i = 0; i < PROBES; i++) {
			uint8_t expected[MESSAGE_SIZE] = { 0 };

			expected[n] = probes[i];
			found &= !memcmp(answer_to(&all, n, probes[i]),
					 expected, MESSAGE_SIZE);
		}
	}
	ktap_test(found, "each probe is looked up where it was written");
	ktap_test(answered_positions(&all) == MAX_POSITIONS &&
			  answered_positions(&most) == MAX_POSITIONS - 1,
		  "a position counts once all its probes are answered");
	free(text);
}

static size_t count_curves(const struct cipher *cipher)
{
	static struct track track;
	struct keying owner = random_owner(LZ_MAX_PASSWORD_SIZE);
	struct answers answers = answers_of(&owner, cipher);

	fit_curves(&track, &answers);
	free((void *)answers.data);
	return track.fitting;
}

static void test_polynomials(void)
{
	struct cipher reduced = segmented(STEPS), full = segmented(3000);

	ktap_test(count_curves(&reduced) >= 30, "curves fit at 16 steps");
	ktap_test(!count_curves(&noise), "no curve fits noise");
	ktap_test(count_polynomials(&reduced, 50) == 50,
		  "the polynomial test sees 16 steps");
	ktap_test(!count_polynomials(&full, 10) &&
			  !count_polynomials(&noise, 200),
		  "it sees neither 3000 steps nor noise");
}

/* Returns a guess whose every unknown is @error units off. */
static struct guess guess_near(const struct exact *state, double error)
{
	struct guess guess = { 0 };

	for (int c = 0; c < 3; c++) {
		guess.mean[POINT + c] = state->point.r[c] + error;
		guess.mean[KICK + c] = state->kick[c] - error;
	}
	for (int i = 0; i < UNKNOWNS; i++)
		guess.root[i][i] = 0.6;
	return guess;
}

static void test_exact(void)
{
	bool found_near = true, found_far = false, rewound = true;
	struct cipher cipher = segmented(STEPS);

	for (int i = 0; i < 8; i++) {
		struct keying owner = random_owner(32);
		struct answers answers = answers_of(&owner, &cipher);
		struct exact state = true_state(&owner, 20), found;
		struct exact start = true_state(&owner, 0);
		struct guess near = guess_near(&state, 0.9);
		struct guess far = guess_near(&state, 5);

		found_near &= find_exact(&found, &near, &answers, 20, STEPS) &&
			      !memcmp(found.kick, state.kick,
				      sizeof(state.kick));
		found_far |= find_exact(&found, &far, &answers, 20, STEPS);
		rewound &= rewind_exact(&state, &answers, STEPS) &&
			   same_state(&state, &start);
		free((void *)answers.data);
	}
	ktap_test(found_near, "a near guess gives the exact kick");
	ktap_test(!found_far, "a guess five units off gives nothing");
	ktap_test(rewound, "a state is traced back to the first byte");
}

static void *watched;
static bool wiped;

void __real_free(void *memory);
void __wrap_free(void *memory);

/* The linker sends free() here, the last place where a wipe can be seen. */
void __wrap_free(void *memory)
{
	if (memory && memory == watched) {
		wiped = sodium_is_zero(memory, sizeof(struct recovery));
		watched = NULL;
	}
	__real_free(memory);
}

static void test_wiping(void)
{
	watched = allocate(1, sizeof(struct recovery));
	memset(watched, 0xff, sizeof(struct recovery));
	recovery_free(watched);
	ktap_test(wiped, "a recovered key is wiped before it is freed");
}

int main(void)
{
	check_library(lorenz_engine_open(&engine, "cpu", 1));
	random_seed(test_random());
	test_keys();
	test_questions();
	test_polynomials();
	test_exact();
	test_wiping();
	lorenz_engine_close(engine);
	return ktap_finish();
}
