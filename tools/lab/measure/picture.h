/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The statistics of a grey or RGB picture, and the verdict on a cipher image.
 */
#ifndef LAB_PICTURE_H
#define LAB_PICTURE_H

#include "image/image.h"
#include "measure/measure.h"

/* spectrum.c takes the 2D power spectrum of a picture, less its mean. */

/* White noise has a flatness of e to the minus Euler's constant. */
#define WHITE_FLATNESS 0.5614594836

struct spectrum {
	/* Flatness is the powers' geometric mean over their arithmetic mean. */
	double flatness;
	/*
	 * peak is the largest power over the mean, and peak_p the chance that
	 * noise has so high a peak.
	 */
	double peak, peak_p;
	/*
	 * The cells are for drawing, and the caller frees them. They hold
	 * decibels against uniform noise, with frequency zero in the middle.
	 */
	double *cells;
	size_t columns, rows;
};

/* The spectrum has at most @side cells each way. */
struct spectrum spectrum_of(const struct image *image, size_t side);

/* picture.c measures a picture at its own depth, and compares two. */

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
	uint64_t counts[BYTE_VALUES]; /* These stay zero above 8 bits. */
	struct uniformity uniformity;
	/* Above 8 bits, this allows for tests of the bytes too. */
	double flat_p;
	/* These correlate adjacent pixels; the p allows for all directions. */
	double neighbours[DIRECTIONS], neighbours_p;
};

/* Of a grey picture, the one channel is the same as the pool. */
struct picture_stats {
	struct channel_stats pooled, channel[RGB];
	/* These allow for the tests of each channel and of the pool. */
	double histogram_p, neighbours_p;
	struct spectrum spectrum;
};

/* Tests the @counts of @samples at the depth of @image, but not neighbours. */
struct channel_stats histogram_of(const struct image *image,
				  const uint64_t *counts, size_t samples);

/* The caller frees the cells of the spectrum. */
void picture_measure(struct picture_stats *stats, const struct image *image);

/* The two pictures that are compared must have one shape and depth. */
struct picture_difference {
	struct difference pooled, channel[RGB];
	/* This p tests whether they differ as two pictures of noise would. */
	double p;
};

struct picture_difference picture_difference_of(const struct image *a,
						const struct image *b);

/* Correlates @image with the pixels @right and @down of it in @other. */
double correlation_of(const struct image *image, const struct image *other,
		      size_t channel, size_t right, size_t down);

/* quality.c has the scores that papers tabulate. */

struct quality {
	double mse, psnr, ssim; /* PSNR is NaN for equal pictures. */
};

/* Fills a quality for each channel, and then one for all of them. */
void quality_of(struct quality quality[RGB + 1], const struct image *a,
		const struct image *b);

/* The size and number of local entropy's square blocks are the lab's choice. */
#define BLOCK_SIDE 16

/* Returns how many blocks are used: 100, or as many as the picture has. */
size_t entropy_blocks(const struct image *image);

/* Returns the mean entropy of those blocks, taken at random from a grid. */
double local_entropy(const struct image *image, size_t channel);

/* Returns what noise gives. The deviation is NaN if the blocks are too few. */
struct moments ideal_local_entropy(const struct image *image);

/* judgement.c runs the tests behind compare's verdict. */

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
	/* This repeats all but the sensitivity on the second cipher image. */
	TEST_SECOND,
	TESTS
};

/* Each of these pictures should be noise. */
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
	/* A test is partial if the picture was too small for some of it. */
	bool partial[TESTS];
	/* These are the p-values of each picture's tests, and of its bit planes. */
	double noise_p[SUBJECTS][NOISE_TESTS], plane_p[SUBJECTS][MAX_PLANES];
	/* The overall p allows for all of the tests. */
	double overall_p;
};

/*
 * A grey picture has no test of channels. The tests of bits need a white that is
 * a power of two, less one.
 */
bool test_applies(enum test test, const struct image *cipher);

/*
 * Judges @cipher, which has these @stats. @plain has the same depth, and is set
 * against the top left corner if it is smaller. @change is the difference from
 * a @second cipher image; either may be NULL.
 */
struct judgement judge_cipher(const struct image *cipher,
			      const struct picture_stats *stats,
			      const struct image *plain,
			      const struct picture_difference *change,
			      const struct image *second);

#endif
