// SPDX-License-Identifier: GPL-2.0-only
/* The many-lanes primitive, on lanes that differ in every way. */
#include <stdlib.h>

#include "backends.h"
#include "cipher/cipher.h"
#include "cipher/kat.h"
#include "ktap.h"

#define MOST_LANES (2 * LZ_MAX_LANES + 6)

static struct lz_scratch scratch;

static void random_lane(struct lz_lane *lane, size_t len)
{
	size_t key_size = 1 + test_random_below(20);
	u8 bytes[20], iv[LZ_IV_SIZE];
	struct lz_key key;

	test_random_fill(bytes, key_size);
	test_random_fill(iv, sizeof(iv));
	lz_key_init(&key, LZ_SEGMENTED, 16, bytes, key_size);
	lz_begin(&key, iv, &lane->state);
	memcpy(lane->kick, key.kick, sizeof(key.kick));
	lane->decrypt = test_random_below(2);
	lane->len = len;
}

/* Compares a back end with the integer one, which takes each lane alone. */
static bool agrees(const struct lz_backend *backend, size_t count, u64 budget)
{
	struct lz_lane lanes[MOST_LANES], alone[MOST_LANES];
	u8 *in[MOST_LANES], *out[MOST_LANES], *expected[MOST_LANES];
	size_t common = test_random_below(2) * test_random_below(150);
	/* At 4 steps or fewer, a vector back end cannot stagger its pairs. */
	u32 steps = 4 + test_random_below(14);
	bool passed = true;

	for (size_t i = 0; i < count; i++) {
		size_t len = common ? common : test_random_below(150);

		random_lane(&lanes[i], len);
		in[i] = must_alloc(len);
		out[i] = test_random_below(2) ? in[i] : must_alloc(len);
		expected[i] = must_alloc(len);
		test_random_fill(in[i], len);
		lanes[i].src = in[i];
		lanes[i].dst = out[i];

		alone[i] = lanes[i];
		alone[i].dst = expected[i];
		lz_advance(&lz_backend_generic, &scratch, &alone[i], 1, steps,
			   LZ_UNBOUNDED);
	}
	for (size_t done = 0; done < count;) {
		/*
		 * The scratch is spoiled, as a back end may carry nothing in
		 * it.
		 */
		memset(&scratch, 0xff, sizeof(scratch));
		done += lz_advance(backend, &scratch, lanes + done,
				   count - done, steps, budget);
	}
	for (size_t i = 0; i < count; i++) {
		size_t len = alone[i].dst - expected[i];

		passed &= !lanes[i].len && lanes[i].src == in[i] + len &&
			  lanes[i].dst == out[i] + len &&
			  !memcmp(out[i], expected[i], len) &&
			  !memcmp(&lanes[i].state, &alone[i].state,
				  sizeof(lanes[i].state));
		if (out[i] != in[i])
			free(out[i]);
		free(in[i]);
		free(expected[i]);
	}
	return passed;
}

static bool knows_answers(const struct lz_backend *backend)
{
	u8 out[LZ_MAX_LANES * LZ_KAT_SIZE];
	struct lz_lane lanes[LZ_MAX_LANES];
	size_t count = backend->width;
	bool passed = true;

	for (size_t i = 0; i < LZ_KAT_COUNT; i++) {
		const struct lz_kat *kat = &lz_kats[i];

		lz_kat_prepare(kat, lanes, count, out);
		lz_advance(backend, &scratch, lanes, count, kat->steps,
			   LZ_UNBOUNDED);
		passed &= lz_kat_passed(kat, lanes, count, out);
		out[count * LZ_KAT_SIZE - 1] ^= 1;
		passed &= !lz_kat_passed(kat, lanes, count, out);
	}
	return passed;
}

/* One call on a full group uses its budget, and no more. */
static bool keeps_budget(const struct lz_backend *backend, u64 budget)
{
	static u8 text[LZ_MAX_LANES][LZ_SEGMENT_SIZE];
	u64 most = budget / ((u64)backend->step_ns * LZ_FULL_STEPS);
	struct lz_lane lanes[LZ_MAX_LANES];
	bool passed;

	for (size_t i = 0; i < backend->width; i++) {
		random_lane(&lanes[i], LZ_SEGMENT_SIZE);
		lanes[i].src = text[i];
		lanes[i].dst = text[i];
	}
	passed = !lz_advance(backend, &scratch, lanes, backend->width,
			     LZ_FULL_STEPS, budget);
	for (size_t i = 0; i < backend->width; i++) {
		size_t done = LZ_SEGMENT_SIZE - lanes[i].len;

		passed &= most ? done <= most && done + 1 >= most : done == 1;
	}
	return passed;
}

static void test(const struct lz_backend *backend)
{
	bool whole = true, budgeted = true;

	for (size_t count = 0; count <= 2 * backend->width + 6; count++) {
		whole &= agrees(backend, count, LZ_UNBOUNDED);
		budgeted &= agrees(backend, count, test_random_below(5000));
	}
	ktap_test(whole, "%s: mixed keys, lengths and directions",
		  backend->name);
	ktap_test(budgeted, "%s: stopped and resumed", backend->name);
	ktap_test(keeps_budget(backend, 0) && keeps_budget(backend, 100000) &&
			  keeps_budget(backend, 1000000),
		  "%s: a call keeps to its budget", backend->name);
	ktap_test(knows_answers(backend), "%s: built-in known answers",
		  backend->name);
}

int main(void)
{
	test_backends(test);
	return ktap_finish();
}
