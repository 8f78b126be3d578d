// SPDX-License-Identifier: GPL-2.0-only
/*
 * The tests behind compare's verdict. Each has one hypothesis: the cipher
 * image's samples are uniform, and independent of each other and of the plain
 * image. The keystreams that the two pictures imply are then such noise too.
 */
#include "measure/picture.h"

#define MAX_TABLE_BITS 17
#define GOLDEN_RATIO_64 0x9e3779b97f4a7c15

/* Equal histograms prove nothing if noise has them more often than this. */
#define TELLING_CHANCE 1e-6

bool test_applies(enum test test, const struct image *cipher)
{
	if (test == TEST_CHANNELS)
		return cipher->channels == RGB;
	if (test == TEST_PLANES || test == TEST_XOR_KEYSTREAM)
		return has_bit_planes(cipher);
	return true;
}

/* Returns the keystream that turns @b into @a, by XOR or else by addition. */
static unsigned int implied(unsigned int a, unsigned int b, unsigned int white,
			    bool by_xor)
{
	return by_xor ? a ^ b : a - b + (a < b) * (white + 1);
}

/* Two channels may share a keystream and be uncorrelated, so cancel it too. */
static void add_channel_pair(struct family *tests,
			     const struct image *restrict image, size_t first,
			     size_t second)
{
	size_t pixels = image_pixels(image), levels = 1 << image_bits(image);
	uint64_t *differences = allocate(levels, sizeof(*differences));
	uint64_t *xors = allocate(levels, sizeof(*xors));
	struct pairs pairs = { 0 };

	for (size_t i = 0; i < pixels; i++) {
		unsigned int a = image_get(image, RGB * i + first);
		unsigned int b = image_get(image, RGB * i + second);

		pairs_add(&pairs, a, b);
		differences[implied(a, b, image->max, false)]++;
		xors[a ^ b]++;
	}
	family_add(tests, correlation_p(pairs_correlation(pairs), pixels));
	family_add(tests, histogram_of(image, differences, pixels).flat_p);
	if (has_bit_planes(image))
		family_add(tests, histogram_of(image, xors, pixels).flat_p);
	free(differences);
	free(xors);
}

static double channels_p(const struct image *image)
{
	struct family tests = { 0 };

	for (size_t c = 0; image->channels == RGB && c < RGB; c++)
		add_channel_pair(&tests, image, c, (c + 1) % RGB);
	return family_p(&tests);
}

/*
 * Tests in each bit plane whether half of the bits are set or, given @right or
 * @down, whether half differ from that neighbour's.
 */
static void add_planes(struct family planes[MAX_PLANES],
		       const struct image *image, size_t channel, size_t right,
		       size_t down)
{
	size_t apart = image_at(image, right, down);
	size_t count = (image->width - right) * (image->height - down);
	uint64_t bytes[2][BYTE_VALUES] = { 0 };

	if (count < MIN_SAMPLES)
		return;
	for (size_t y = 0; y + down < image->height; y++) {
		for (size_t x = 0; x + right < image->width; x++) {
			size_t at = image_at(image, x, y) + channel;
			unsigned int bits = image_get(image, at);

			if (apart)
				bits ^= image_get(image, at + apart);
			bytes[0][bits & UINT8_MAX]++;
			if (image->max > UINT8_MAX)
				bytes[1][bits >> 8]++;
		}
	}
	for (unsigned int bit = 0; bit < image_bits(image); bit++)
		family_add(&planes[bit], bit_p(bytes[bit / 8], bit % 8));
}

static double planes_p(double plane_p[MAX_PLANES], const struct image *image)
{
	struct family planes[MAX_PLANES] = { 0 }, tests = { 0 };

	for (size_t c = 0; has_bit_planes(image) && c < image->channels; c++) {
		add_planes(planes, image, c, 0, 0);
		add_planes(planes, image, c, 1, 0);
		add_planes(planes, image, c, 0, 1);
	}
	for (int bit = 0; bit < MAX_PLANES; bit++) {
		plane_p[bit] = family_p(&planes[bit]);
		family_add(&tests, plane_p[bit]);
	}
	return family_p(&tests);
}

/* An axis is one of the three loops that walk over a picture's samples. */
struct axis {
	size_t count, stride;
};

/*
 * A table of all runs would not fit the cache, so there are two of @slots each.
 * One keeps the recent runs. The other keeps, for longer, the few runs whose
 * hash of @hash_bits is small.
 */
static size_t slot_of(uint64_t run, unsigned int hash_bits, size_t slots)
{
	size_t hash = run * GOLDEN_RATIO_64 >> (64 - hash_bits);

	return (hash & (slots - 1)) + (hash < slots) * slots;
}

/*
 * Looks for runs of up to 64 bits that come twice. Forgetting some only lowers
 * the count, so Markov's inequality bounds the p.
 */
static double walk_p(const struct image *restrict image, struct axis outer,
		     struct axis middle, struct axis inner)
{
	size_t samples = image_samples(image), taken = 0, repeats = 0;
	unsigned int bits = image_bits(image), length = 64 / bits;
	unsigned int hash_bits = 64 - __builtin_clzll(samples);
	size_t slots = (size_t)1 << min_size(hash_bits, MAX_TABLE_BITS);
	uint64_t *seen = allocate(2 * slots, sizeof(*seen));
	uint64_t run = 0, mask = UINT64_MAX >> (64 - length * bits);
	struct {
		uint64_t run, *slot;
	} *found = allocate(inner.count, sizeof(*found));

	for (size_t line = 0; line < outer.count * middle.count; line++) {
		size_t at = line / middle.count * outer.stride +
			    line % middle.count * middle.stride;

		/* A line takes two loops, so that its cache misses overlap. */
		for (size_t i = 0; i < inner.count; i++, at += inner.stride) {
			run = (run << bits | image_get(image, at)) & mask;
			found[i].run = run;
			found[i].slot = seen + slot_of(run, hash_bits, slots);
			__builtin_prefetch(found[i].slot);
		}
		for (size_t i = 0; i < inner.count; i++) {
			if (++taken < length)
				continue;
			repeats += *found[i].slot == found[i].run;
			*found[i].slot = found[i].run;
		}
	}
	free(found);
	free(seen);
	if (samples < length + MIN_SAMPLES)
		return NAN;
	if (!repeats)
		return 1;
	return corrected_p(pow(image->max + 1, -(double)length) / repeats,
			   samples * (samples + 1.0) / 2);
}

/* Ciphers take samples as stored, or a channel at a time by rows or by columns. */
static double repeats_p(const struct image *image)
{
	struct axis channel = { image->channels, 1 };
	struct axis x = { image->width, image->channels };
	struct axis y = { image->height, image->width * image->channels };
	struct family tests = { 0 };

	family_add(&tests, walk_p(image, channel, y, x));
	family_add(&tests, walk_p(image, channel, x, y));
	if (image->channels == RGB)
		family_add(&tests, walk_p(image, (struct axis){ 1 }, y,
					  (struct axis){ y.stride, 1 }));
	return family_p(&tests);
}

/* Returns the p of all the tests of one picture. */
static double judge_noise(struct judgement *judgement, int subject,
			  const struct image *image,
			  const struct picture_stats *stats)
{
	double *p = judgement->noise_p[subject];
	struct family tests = { 0 };

	p[TEST_HISTOGRAM] = stats->histogram_p;
	p[TEST_NEIGHBOURS] = stats->neighbours_p;
	p[TEST_SPECTRUM] = stats->spectrum.peak_p;
	p[TEST_CHANNELS] = channels_p(image);
	p[TEST_PLANES] = planes_p(judgement->plane_p[subject], image);
	p[TEST_REPEATS] = repeats_p(image);
	for (int i = 0; i < NOISE_TESTS; i++)
		family_add(&tests, p[i]);
	return family_p(&tests);
}

static double judge_keystream(struct judgement *judgement, int subject,
			      const struct image *restrict cipher,
			      const struct image *restrict plain)
{
	struct image keystream = image_like(plain);
	struct picture_stats stats;
	double p;

	for (size_t i = 0; i < image_samples(plain); i++) {
		unsigned int sample = image_get(plain, i);

		if (subject == BEAUFORT_KEYSTREAM)
			sample = implied(0, sample, plain->max, false);
		image_set(&keystream, i,
			  implied(image_get(cipher, i), sample, plain->max,
				  subject == XOR_KEYSTREAM));
	}
	picture_measure(&stats, &keystream);
	p = judge_noise(judgement, subject, &keystream, &stats);
	free(stats.spectrum.cells);
	free(keystream.samples);
	return p;
}

static double likeness_p(const struct image *cipher, const struct image *plain)
{
	struct picture_difference difference = picture_difference_of(plain,
								     cipher);
	struct family tests = { 0 };

	if (image_pixels(plain) < MIN_SAMPLES)
		return NAN;
	for (size_t c = 0; c < plain->channels; c++) {
		double r = correlation_of(plain, cipher, c, 0, 0);

		family_add(&tests, correlation_p(r, image_pixels(plain)));
		family_add(&tests, difference.channel[c].npcr_p);
	}
	return family_p(&tests);
}

/* A shuffle keeps the histogram. The p is the chance that noise has it too. */
static double permutation_p(const struct image *cipher,
			    const struct image *plain)
{
	size_t samples = image_samples(plain), levels = plain->max + 1;
	uint32_t(*counts)[2] = allocate(levels, sizeof(*counts));
	double log_chance = lgamma(samples + 1) - samples * log(levels);
	bool equal = true;

	for (size_t i = 0; i < samples; i++) {
		counts[image_get(plain, i)][0]++;
		counts[image_get(cipher, i)][1]++;
	}
	for (size_t value = 0; equal && value < levels; value++) {
		equal = counts[value][0] == counts[value][1];
		log_chance -= lgamma(counts[value][0] + 1);
	}
	free(counts);
	if (samples < MIN_SAMPLES ||
	    (equal && exp(log_chance) > TELLING_CHANCE))
		return NAN;
	return equal ? exp(log_chance) : 1;
}

static void mark_partial(struct judgement *judgement,
			 const struct image *cipher,
			 const struct picture_stats *stats)
{
	bool few_samples = isnan(stats->channel[0].uniformity.p);
	bool few_pairs = (cipher->width - 1) * (cipher->height - 1) <
			 MIN_SAMPLES;
	bool *partial = judgement->partial, any = false;

	partial[TEST_HISTOGRAM] = few_samples;
	partial[TEST_CHANNELS] = few_samples;
	partial[TEST_NEIGHBOURS] = few_pairs;
	partial[TEST_PLANES] = few_pairs;
	partial[TEST_SENSITIVITY] = image_pixels(cipher) < MIN_SAMPLES;
	for (int i = 0; i < NOISE_TESTS; i++)
		any |= test_applies(i, cipher) &&
		       (partial[i] || isnan(judgement->p[i]));
	partial[TEST_XOR_KEYSTREAM] = any;
	partial[TEST_ADDED_KEYSTREAM] = any;
	partial[TEST_SECOND] = any;
}

/* Cuts off padding. A good cipher passes even if that was on another side. */
static struct image top_left(const struct image *cipher,
			     const struct image *plain)
{
	struct image corner = image_like(plain);
	size_t row_size = image_size(plain) / plain->height;
	size_t padded_size = image_size(cipher) / cipher->height;

	for (size_t y = 0; y < plain->height; y++)
		memcpy(corner.samples + y * row_size,
		       cipher->samples + y * padded_size, row_size);
	return corner;
}

static double second_p(const struct image *second, const struct image *plain)
{
	struct picture_stats stats;
	double p;

	picture_measure(&stats, second);
	p = judge_cipher(second, &stats, plain, NULL, NULL).overall_p;
	free(stats.spectrum.cells);
	return p;
}

struct judgement judge_cipher(const struct image *cipher,
			      const struct picture_stats *stats,
			      const struct image *plain,
			      const struct picture_difference *change,
			      const struct image *second)
{
	struct image corner = top_left(cipher, plain);
	struct judgement judgement = { 0 };
	struct family tests = { 0 }, added = { 0 };
	double *p = judgement.p;

	for (int i = 0; i < TESTS; i++)
		p[i] = NAN;
	judge_noise(&judgement, CIPHER_IMAGE, cipher, stats);
	memcpy(p, judgement.noise_p[CIPHER_IMAGE], NOISE_TESTS * sizeof(*p));
	if (change)
		p[TEST_SENSITIVITY] = change->p;
	p[TEST_LIKENESS] = likeness_p(&corner, plain);
	p[TEST_PERMUTATION] = permutation_p(&corner, plain);
	for (int s = ADDED_KEYSTREAM; s <= BEAUFORT_KEYSTREAM; s++)
		family_add(&added,
			   judge_keystream(&judgement, s, &corner, plain));
	p[TEST_ADDED_KEYSTREAM] = family_p(&added);
	if (has_bit_planes(cipher))
		p[TEST_XOR_KEYSTREAM] = judge_keystream(&judgement,
							XOR_KEYSTREAM, &corner,
							plain);
	free(corner.samples);
	if (second)
		p[TEST_SECOND] = second_p(second, plain);
	mark_partial(&judgement, cipher, stats);
	for (int i = 0; i < TESTS; i++)
		family_add(&tests, p[i]);
	judgement.overall_p = family_p(&tests);
	return judgement;
}
