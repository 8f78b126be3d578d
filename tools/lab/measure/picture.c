// SPDX-License-Identifier: GPL-2.0-only
/* Measures a picture's histograms and neighbours, and how two pictures differ. */
#include "measure/picture.h"

#define SPECTRUM_SIDE 128

double correlation_of(const struct image *image, const struct image *other,
		      size_t channel, size_t right, size_t down)
{
	size_t apart = image_at(image, right, down);
	struct pairs pairs = { 0 };

	for (size_t y = 0; y + down < image->height; y++) {
		size_t at = image_at(image, 0, y) + channel;

		for (size_t x = right; x < image->width;
		     x++, at += image->channels)
			pairs_add(&pairs, image_get(image, at),
				  image_get(other, at + apart));
	}
	return pairs_correlation(pairs);
}

/* Finds each channel's correlations, and takes their mean for the pool. */
static void measure_neighbours(struct picture_stats *stats,
			       const struct image *image)
{
	struct family pooled = { 0 }, tests[RGB] = { 0 };

	for (int d = 0; d < DIRECTIONS; d++) {
		size_t right = d != VERTICAL, down = d != HORIZONTAL;
		size_t pairs = (image->width - right) * (image->height - down);
		double sum = 0, defined = 0;

		for (size_t c = 0; c < image->channels; c++) {
			double r = correlation_of(image, image, c, right, down);

			stats->channel[c].neighbours[d] = r;
			family_add(&tests[c], correlation_p(r, pairs));
			/* A constant channel has no correlation. */
			if (!isnan(r)) {
				sum += r;
				defined++;
			}
		}
		stats->pooled.neighbours[d] = defined ? sum / defined : NAN;
		family_add(&pooled, correlation_p(stats->pooled.neighbours[d],
						  pairs * image->channels));
	}
	for (size_t c = 0; c < image->channels; c++)
		stats->channel[c].neighbours_p = family_p(&tests[c]);
	stats->pooled.neighbours_p = family_p(&pooled);
}

/* Tests the bytes of deep samples, which show a broad fault with less data. */
static void add_bytes(struct family *tests, const struct image *image,
		      const uint64_t *counts)
{
	uint64_t bytes[3][BYTE_VALUES] = { 0 };

	for (unsigned int value = 0; value <= image->max; value++) {
		uint8_t high = value >> (image_bits(image) - 8), low = value;

		bytes[0][high] += counts[value];
		bytes[1][low] += counts[value];
		bytes[2][high ^ low] += counts[value];
	}
	for (size_t i = 0; i < ARRAY_SIZE(bytes); i++)
		family_add(tests, uniformity_of(bytes[i], BYTE_VALUES).p);
}

struct channel_stats histogram_of(const struct image *image,
				  const uint64_t *counts, size_t samples)
{
	struct channel_stats stats = { 0 };
	struct family tests = { 0 };

	stats.uniformity = uniformity_of(counts, image->max + 1);
	/* With few samples, chi-square takes too few values to follow its curve. */
	if (samples < MIN_SAMPLES)
		stats.uniformity.p = NAN;
	else if (image->max == 1)
		stats.uniformity.p = binomial_p(counts[1], samples, 0.5);
	family_add(&tests, stats.uniformity.p);
	if (image->max <= UINT8_MAX)
		memcpy(stats.counts, counts,
		       (image->max + 1) * sizeof(*counts));
	else if (has_bit_planes(image))
		add_bytes(&tests, image, counts);
	stats.flat_p = family_p(&tests);
	return stats;
}

static void measure_histograms(struct picture_stats *stats,
			       const struct image *image)
{
	uint64_t *pooled = allocate(image->max + 1, sizeof(*pooled));
	size_t pixels = image_pixels(image);

	for (size_t c = 0; c < image->channels; c++) {
		uint64_t *counts = allocate(image->max + 1, sizeof(*counts));

		for (size_t i = 0; i < pixels; i++)
			counts[image_get(image, i * image->channels + c)]++;
		stats->channel[c] = histogram_of(image, counts, pixels);
		for (unsigned int value = 0; value <= image->max; value++)
			pooled[value] += counts[value];
		free(counts);
	}
	stats->pooled = histogram_of(image, pooled, image_samples(image));
	free(pooled);
}

void picture_measure(struct picture_stats *stats, const struct image *image)
{
	struct family flat = { 0 }, unrelated = { 0 };

	stats->spectrum = spectrum_of(image, SPECTRUM_SIDE);
	measure_histograms(stats, image);
	measure_neighbours(stats, image);

	family_add(&flat, stats->pooled.flat_p);
	family_add(&unrelated, stats->pooled.neighbours_p);
	/* The one channel of a grey picture would only repeat the pool. */
	for (size_t c = 0; image->channels == RGB && c < RGB; c++) {
		family_add(&flat, stats->channel[c].flat_p);
		family_add(&unrelated, stats->channel[c].neighbours_p);
	}
	stats->histogram_p = family_p(&flat);
	stats->neighbours_p = family_p(&unrelated);
}

struct picture_difference picture_difference_of(const struct image *a,
						const struct image *b)
{
	struct picture_difference difference = { 0 };
	struct family tests = { 0 };
	uint64_t all_changed = 0, all_distance = 0;

	for (size_t c = 0; c < a->channels; c++) {
		uint64_t changed = 0, distance = 0;

		for (size_t i = c; i < image_samples(a); i += a->channels) {
			int apart = (int)image_get(a, i) - (int)image_get(b, i);

			changed += apart != 0;
			distance += abs(apart);
		}
		difference.channel[c] = difference_of(changed, distance,
						      image_pixels(a), a->max);
		all_changed += changed;
		all_distance += distance;
		if (a->channels == RGB) {
			family_add(&tests, difference.channel[c].npcr_p);
			family_add(&tests, difference.channel[c].uaci_p);
		}
	}
	difference.pooled = difference_of(all_changed, all_distance,
					  image_samples(a), a->max);
	family_add(&tests, difference.pooled.npcr_p);
	family_add(&tests, difference.pooled.uaci_p);
	/* NPCR alone has a p for a few pixels, but could hardly reject them. */
	difference.p = isnan(difference.pooled.uaci_p) ? NAN : family_p(&tests);
	return difference;
}
