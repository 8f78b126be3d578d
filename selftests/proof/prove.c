// SPDX-License-Identifier: GPL-2.0-only
/*
 * Proves that messages stay in the box, and that no state in the box diverges.
 * The other tests hold the proof against the real code, and see that it can
 * fail.
 */
#include <float.h>
#include <string.h>

#include "cipher/scalar.h"
#include "cover.h"
#include "enclosure.h"
#include "ktap.h"

#define SAMPLES 500000
#define LONE_CELLS 1000

static const struct claim stays_in_box = {
	.from = LZ_START_RANGES,
	.limit = LZ_BOX,
	.tolerance = 0.25 * LZ_UNIT,
};

static const struct claim stays_in_reach = {
	.from = LZ_BOX,
	.limit = { { -REACH, -REACH, -REACH }, { REACH, REACH, REACH } },
	.tolerance = 0.8 * LZ_UNIT,
};

/* Two times in three this picks an end, where a bound is most likely wrong. */
static s64 pick(s64 low, s64 high)
{
	s64 choices[] = { low, high, low + test_random() % (high - low + 1) };

	return choices[test_random_below(ARRAY_SIZE(choices))];
}

/* A kick grows with each byte of the password, to which long keys are hashed. */
static bool kicks_are_bounded(void)
{
	u8 password[LZ_MAX_PASSWORD_SIZE];
	struct lz_key key;
	bool bounded = true;

	memset(password, 0xff, sizeof(password));
	for (size_t size = LZ_MIN_KEY_SIZE; size <= sizeof(password); size++) {
		bounded &= lz_key_init(&key, LZ_SEQUENTIAL, LORENZ_MIN_STEPS,
				       password, size);
		for (int i = 0; i < 3; i++)
			bounded &= key.kick[i] >= 0 &&
				   key.kick[i] <= LZ_MAX_KICK(i);
	}
	return bounded;
}

static bool scales_are_inverse(void)
{
	bool inverse = true;

	for (int i = 0; i < 3; i++)
		inverse &= fabs(fma(LZ_DOWN(i), LZ_UP(i), -1)) <= DBL_EPSILON;
	return inverse;
}

/* A box of one point has only ROUNDING to spare, and a wide one tests the rest. */
static bool enclosure_holds(s64 width)
{
	const struct lz_box *box = &stays_in_box.limit;
	u32 steps = test_random_below(PATH_LENGTH);
	struct lz_box from, path[PATH_LENGTH];
	bool holds;
	s64 r[3];

	for (int i = 0; i < 3; i++) {
		from.low[i] = pick(box->low[i], box->high[i]);
		from.high[i] = from.low[i] + width;
		r[i] = pick(from.low[i], from.high[i]);
	}
	lz_iterate(r, steps);
	holds = trace(path, &from, INFINITY);
	for (int i = 0; holds && i < 3; i++)
		holds = path[steps].low[i] <= r[i] &&
			r[i] <= path[steps].high[i];
	return holds;
}

static u32 random_cell(const struct cover *cover)
{
	return cover->cells[test_random_below(cover->count)];
}

static bool real_byte_lands(const struct cover *cover, u32 cell, u32 max_steps)
{
	struct lz_box box = cell_box(cell);
	struct lz_point p = {};
	s64 kick[3];

	for (int i = 0; i < 3; i++) {
		p.r[i] = pick(box.low[i], box.high[i]);
		kick[i] = pick(0, LZ_MAX_KICK(i));
	}
	p.sel[2].mu = test_random_below(3);
	p.sel[2].omega = pick(0, 3);
	lz_crypt_byte(&p, kick, pick(LORENZ_MIN_STEPS, max_steps),
		      pick(0, 0xff), false);
	return cover_holds(cover, p.r);
}

/*
 * This follows one cell alone, as its neighbours' marks would hide a missing
 * one.
 */
static bool cell_marks_enough(const struct claim *claim, u32 cell)
{
	struct cover alone = cover_new(claim);
	bool holds = cover_add_byte(&alone, cell);

	for (int n = 0; holds && n < SAMPLES / LONE_CELLS; n++)
		holds = real_byte_lands(&alone, cell, PATH_LENGTH - 1);
	cover_free(&alone);
	return holds;
}

static void test_claim(const struct claim *claim, const char *name)
{
	struct cover cover = cover_new(claim);
	bool holds = ktap_test(cover_prove(&cover), "proved: %s", name);

	/* The figures are rounded outward, so that they too are bounds. */
	for (int i = 0; i < 3; i++)
		ktap_note("%c %s %.1f..%.1f", 'x' + i,
			  holds ? "stays in" : "had come to",
			  floor(10.0 * cover.hull.low[i] / LZ_UNIT) / 10,
			  ceil(10.0 * cover.hull.high[i] / LZ_UNIT) / 10);
	for (int n = 0; holds && n < SAMPLES; n++)
		holds = real_byte_lands(&cover, random_cell(&cover), 100);
	for (int n = 0; holds && n < LONE_CELLS; n++)
		holds = cell_marks_enough(claim, random_cell(&cover));
	ktap_test(holds, "real bytes land where its %zu cells say",
		  cover.count);
	cover_free(&cover);
}

static void test_false_claim(const struct claim *claim, const char *name)
{
	struct cover cover = cover_new(claim);

	ktap_test(!cover_prove(&cover), "not proved: %s", name);
	cover_free(&cover);
}

static void test_false_claims(void)
{
	struct claim claim = stays_in_box;
	s64 r[3];

	/* This limit leaves out, by one unit, a point that a real byte reaches. */
	for (int i = 0; i < 3; i++)
		r[i] = claim.from.low[i] + 1;
	lz_iterate(r, LORENZ_MIN_STEPS);
	claim.limit.low[1] = r[1] + 1;
	test_false_claim(&claim, "a box whose lowest y is too high");

	claim = stays_in_box;
	claim.limit.high[2] = claim.from.high[2];
	test_false_claim(&claim, "a box with no room for the first kick");

	claim = stays_in_reach;
	claim.from.low[0] *= 3;
	test_false_claim(&claim, "a box so wide that Euler's method diverges");
}

int main(void)
{
	bool holds = true;

	ktap_test(kicks_are_bounded(), "no key's kick exceeds LZ_MAX_KICK");
	ktap_test(scales_are_inverse(), "scaling up undoes scaling down");
	for (int n = 0; holds && n < SAMPLES; n++)
		holds = enclosure_holds(pick(0, LZ_UNIT / 2));
	ktap_test(holds, "lz_iterate() stays inside its enclosures");
	test_false_claims();
	test_claim(&stays_in_box, "from any start, states stay in the box");
	test_claim(&stays_in_reach, "from the box, coordinates fit 52 bits");
	return ktap_finish();
}
