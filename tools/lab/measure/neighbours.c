// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "measure/neighbours.h"
#include "measure/stats.h"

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
