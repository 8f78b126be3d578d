// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdlib.h>

#include "measure/picture.h"
#include "measure/stats.h"

#define SPECTRUM_SIDE 128

double image_correlation(const struct image *image, size_t right, size_t down)
{
	size_t row_size = image->width * image->channels;
	size_t apart = down * row_size + right * image->channels;
	double sum = 0, defined = 0;

	for (size_t channel = 0; channel < image->channels; channel++) {
		struct pairs pairs = { 0 };
		double correlation;

		for (size_t y = 0; y + down < image->height; y++) {
			const uint8_t *row = image->samples + y * row_size +
					     channel;

			if (right < image->width)
				pairs_add(&pairs, row, row + apart,
					  image->width - right,
					  image->channels);
		}
		/* A constant channel has none. */
		correlation = pairs_correlation(&pairs);
		if (!isnan(correlation)) {
			sum += correlation;
			defined++;
		}
	}
	return defined ? sum / defined : NAN;
}

static struct channel_stats measure_samples(const struct image *image)
{
	static const size_t right[DIRECTIONS] = { 1, 0, 1 };
	static const size_t down[DIRECTIONS] = { 0, 1, 1 };
	struct channel_stats stats = { 0 };
	struct family directions = { 0 };

	count_bytes(stats.counts, image->samples, image_size(image));
	stats.uniformity = uniformity_of(stats.counts, BYTE_VALUES);
	for (int d = 0; d < DIRECTIONS; d++) {
		size_t pairs = (image->width - right[d]) *
			       (image->height - down[d]) * image->channels;

		stats.neighbours[d] = image_correlation(image, right[d],
							down[d]);
		family_add(&directions,
			   correlation_p(stats.neighbours[d], pairs));
	}
	stats.neighbours_p = family_p(&directions);
	return stats;
}

void picture_measure(struct picture_stats *stats, const struct image *image)
{
	stats->channels = image->channels;
	stats->pooled = measure_samples(image);
	stats->spectrum = spectrum_of(image, SPECTRUM_SIDE);
	for (size_t c = 0; c < image->channels; c++) {
		struct image grey = image_channel(image, c);

		stats->channel[c] = measure_samples(&grey);
		free(grey.samples);
	}
}

/* How many channels have tests that are not just those of the pool again. */
static size_t colours(size_t channels)
{
	return channels == RGB ? RGB : 0;
}

double histogram_p(const struct picture_stats *stats)
{
	struct family tests = { 0 };

	family_add(&tests, stats->pooled.uniformity.p);
	for (size_t c = 0; c < colours(stats->channels); c++)
		family_add(&tests, stats->channel[c].uniformity.p);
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
	struct picture_difference difference = {
		.channels = a->channels,
		.pooled = difference_of(a->samples, b->samples, image_size(a)),
	};

	for (size_t c = 0; c < a->channels; c++) {
		struct image first = image_channel(a, c);
		struct image second = image_channel(b, c);

		difference.channel[c] = difference_of(first.samples,
						      second.samples,
						      image_size(&first));
		free(first.samples);
		free(second.samples);
	}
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

	pairs_add(&pairs, a->samples + channel, b->samples + channel,
		  a->width * a->height, a->channels);
	return pairs_correlation(&pairs);
}
