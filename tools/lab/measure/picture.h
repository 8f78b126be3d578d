/* SPDX-License-Identifier: GPL-2.0-only */
/* The statistics of a picture, for each channel and for all together. */
#ifndef LAB_PICTURE_H
#define LAB_PICTURE_H

#include "image/image.h"
#include "measure/spectrum.h"
#include "measure/stats.h"

/* Horizontal, vertical and diagonal. */
#define DIRECTIONS 3

struct channel_stats {
	uint64_t counts[BYTE_VALUES];
	struct uniformity uniformity;
	/* Correlations of adjacent pixels, and a p that allows for three. */
	double neighbours[DIRECTIONS], neighbours_p;
};

/* Of a grey picture, the one channel is the same as the pool. */
struct picture_stats {
	size_t channels;
	struct channel_stats pooled, channel[RGB];
	struct spectrum spectrum;
};

/* free() the spectrum's cells. */
void picture_measure(struct picture_stats *stats, const struct image *image);

/* These allow for the tests of each channel and of the pool. */
double histogram_p(const struct picture_stats *stats);
double neighbours_p(const struct picture_stats *stats);

/* Between each pixel and the one @right and @down of it; the channels' mean. */
double image_correlation(const struct image *image, size_t right, size_t down);

/* What follows is of two pictures with one shape. */
struct picture_difference {
	size_t channels;
	struct difference pooled, channel[RGB];
};

struct picture_difference picture_difference_of(const struct image *a,
						const struct image *b);

/* That unrelated noise differs so; it allows for NPCR, UACI and the channels. */
double difference_p(const struct picture_difference *difference);

double channel_correlation(const struct image *a, const struct image *b,
			   size_t channel);

#endif
