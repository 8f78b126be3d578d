/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The statistics of a grey or RGB picture, and the verdict on a cipher image.
 */
#ifndef LAB_PICTURE_H
#define LAB_PICTURE_H

#include "image/image.h"
#include "measure/measure.h"

/* The 2D power spectrum of a picture, less its mean, over all its channels. */

/* e to the minus Euler's constant. */
#define WHITE_FLATNESS 0.5614594836

struct spectrum {
	/* The geometric mean of the powers over their arithmetic mean. */
	double flatness;
	/* The largest power over the mean, and that white noise has such a one. */
	double peak, peak_p;
	/*
	 * For drawing: decibels against uniform noise, averaged into cells,
	 * with frequency zero in the middle. free() it.
	 */
	double *cells;
	size_t columns, rows;
};

/* With at most @side cells each way. */
struct spectrum spectrum_of(const struct image *image, size_t side);

/* The statistics of a grey or RGB picture at its own depth, and its judgement. */

enum {
	HORIZONTAL,
	VERTICAL,
	DIAGONAL,
	DIRECTIONS
};

static inline bool has_bit_planes(const struct image *image)
{
	return !(image->max & (image->max + 1));
}

struct channel_stats {
	uint64_t counts[BYTE_VALUES]; /* up to 8 bits */
	struct uniformity uniformity;
	/* Above 8 bits, this allows for tests of the bytes too. */
	double flat_p;
	/* Correlations of adjacent pixels, and a p that allows for three. */
	double neighbours[DIRECTIONS], neighbours_p;
};

/* Of a grey picture, the one channel is the same as the pool. */
struct picture_stats {
	struct channel_stats pooled, channel[RGB];
	/* These allow for the tests of each channel and of the pool. */
	double histogram_p, neighbours_p;
	struct spectrum spectrum;
};

/* From the @counts of so many @samples at the depth of @image. No neighbours. */
struct channel_stats histogram_of(const struct image *image,
				  const uint64_t *counts, size_t samples);

/* free() the spectrum's cells. */
void picture_measure(struct picture_stats *stats, const struct image *image);

/* What follows is of two pictures with one shape and depth. */
struct picture_difference {
	struct difference pooled, channel[RGB];
	/*
 * This tests whether the pictures differ as two of unrelated noise would.
 * It allows for NPCR, UACI and the channels.
 */
	double p;
};

struct picture_difference picture_difference_of(const struct image *a,
						const struct image *b);

/* Sets each pixel of @image against the one @right and @down of it in @other. */
double correlation_of(const struct image *image, const struct image *other,
		      size_t channel, size_t right, size_t down);

struct quality {
	double mse, psnr, ssim; /* PSNR is NaN for equal pictures */
};

/* Fills one for each channel, and then one for all of them. */
void quality_of(struct quality quality[RGB + 1], const struct image *a,
		const struct image *b);

/* The size and number of local entropy's square blocks are the lab's choice. */
#define BLOCK_SIDE 16

/* 100, or as many as the picture has. */
size_t entropy_blocks(const struct image *image);

/* The mean entropy of that many blocks, taken at random from a grid. */
double local_entropy(const struct image *image, size_t channel);

/* The same of noise. With too few blocks to be normal, its deviation is NaN. */
struct moments ideal_local_entropy(const struct image *image);

#define MAX_PLANES 16

enum test {
	/* These look at one picture, which may be a keystream. */
	TEST_HISTOGRAM,
	TEST_NEIGHBOURS,
	TEST_SPECTRUM,
	TEST_CHANNELS,
	TEST_PLANES,
	TEST_REPEATS,
	NOISE_TESTS,
	/* This one needs a second cipher image. */
	TEST_SENSITIVITY = NOISE_TESTS,
	/* From here on they need the plain image. */
	TEST_LIKENESS,
	TEST_PERMUTATION,
	TEST_XOR_KEYSTREAM,
	TEST_ADDED_KEYSTREAM,
	/* This is all but the sensitivity again, on the second cipher image. */
	TEST_SECOND,
	TESTS
};

/* The pictures that should be noise. */
enum {
	CIPHER_IMAGE,
	XOR_KEYSTREAM,
	ADDED_KEYSTREAM,
	/* Beaufort's cipher is the keystream less the plain image. */
	BEAUFORT_KEYSTREAM,
	SUBJECTS
};

/* Each p allows for the tests within it, and is NaN if none of them ran. */
struct judgement {
	double p[TESTS];
	/* Whether the picture was too small for a part of that test. */
	bool partial[TESTS];
	/* What those were made from. */
	double noise_p[SUBJECTS][NOISE_TESTS], plane_p[SUBJECTS][MAX_PLANES];
	/* Noise has this below any level with at most that level's chance. */
	double overall_p;
};

/* False for the channels of a grey picture, and the bits of one that has none. */
bool test_applies(enum test test, const struct image *cipher);

/*
 * @stats are @cipher's. @plain has its depth, and is set against its top left
 * corner if smaller. @change is its difference from a @second one. Either of
 * those may be NULL.
 */
struct judgement judge_cipher(const struct image *cipher,
			      const struct picture_stats *stats,
			      const struct image *plain,
			      const struct picture_difference *change,
			      const struct image *second);

#endif
