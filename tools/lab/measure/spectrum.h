/* SPDX-License-Identifier: GPL-2.0-only */
/* The 2D power spectrum of a picture, less its mean, over all its channels. */
#ifndef LAB_SPECTRUM_H
#define LAB_SPECTRUM_H

#include "image/image.h"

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

#endif
