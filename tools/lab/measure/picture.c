// SPDX-License-Identifier: GPL-2.0-only
#include "measure/picture.h"

#define SPECTRUM_SIDE 128

static double neighbour_correlation(const struct image *image, size_t channel,
				    size_t right, size_t down)
{
	size_t row_size = image->width * image->channels;
	size_t apart = down * row_size + right * image->channels;
	struct pairs pairs = { 0 };

	for (size_t y = 0; y + down < image->height; y++) {
		size_t at = y * row_size + channel;

		for (size_t x = right; x < image->width;
		     x++, at += image->channels)
			pairs_add(&pairs, image_get(image, at),
				  image_get(image, at + apart));
	}
	return pairs_correlation(pairs);
}

/* Each channel's correlations, and their mean for the pool. */
static void measure_neighbours(struct picture_stats *stats,
			       const struct image *image)
{
	struct family pooled = { 0 }, tests[RGB] = { 0 };

	for (int d = 0; d < DIRECTIONS; d++) {
		size_t right = d != VERTICAL, down = d != HORIZONTAL;
		size_t pairs = (image->width - right) * (image->height - down);
		double sum = 0, defined = 0;

		for (size_t c = 0; c < image->channels; c++) {
			double r = neighbour_correlation(image, c, right, down);

			stats->channel[c].neighbours[d] = r;
			family_add(&tests[c], correlation_p(r, pairs));
			/* A constant channel has none. */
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

/* A deep sample's bytes need fewer samples, and show a broad fault sooner. */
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
	/* With few bins, chi-square takes too few values to follow its curve. */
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

/* How many channels have tests that are not just those of the pool again. */
static size_t colours(size_t channels)
{
	return channels == RGB ? RGB : 0;
}

void picture_measure(struct picture_stats *stats, const struct image *image)
{
	stats->channels = image->channels;
	stats->spectrum = spectrum_of(image, SPECTRUM_SIDE);
	measure_histograms(stats, image);
	measure_neighbours(stats, image);
}

double histogram_p(const struct picture_stats *stats)
{
	struct family tests = { 0 };

	family_add(&tests, stats->pooled.flat_p);
	for (size_t c = 0; c < colours(stats->channels); c++)
		family_add(&tests, stats->channel[c].flat_p);
	return family_p(&tests);
}

double neighbours_p(const struct picture_stats *stats)
{
	struct family tests = { 0 };

	family_add(&tests, stats->pooled.neighbours_p);
	for (size_t c = 0; c < colours(stats->channels); c++)
		family_add(&tests, stats->channel[c].neighbours_p);
	return family_p(&tests);
}

struct picture_difference picture_difference_of(const struct image *a,
						const struct image *b)
{
	struct picture_difference difference = { .channels = a->channels };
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
	}
	difference.pooled = difference_of(all_changed, all_distance,
					  image_samples(a), a->max);
	return difference;
}

double difference_p(const struct picture_difference *difference)
{
	struct family tests = { 0 };

	/* NPCR alone has a p for a few pixels, but could hardly reject them. */
	if (isnan(difference->pooled.uaci_p))
		return NAN;
	family_add(&tests, difference->pooled.npcr_p);
	family_add(&tests, difference->pooled.uaci_p);
	for (size_t c = 0; c < colours(difference->channels); c++) {
		family_add(&tests, difference->channel[c].npcr_p);
		family_add(&tests, difference->channel[c].uaci_p);
	}
	return family_p(&tests);
}

double channel_correlation(const struct image *a, const struct image *b,
			   size_t channel)
{
	struct pairs pairs = { 0 };

	for (size_t i = channel; i < image_samples(a); i += a->channels)
		pairs_add(&pairs, image_get(a, i), image_get(b, i));
	return pairs_correlation(pairs);
}
