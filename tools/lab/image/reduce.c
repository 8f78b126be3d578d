// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>

#include "base/sizes.h"
#include "image/reduce.h"

static uint8_t block_mean(const struct image *image, size_t left, size_t top,
			  size_t side)
{
	size_t columns = min_size(side, image->width - left) * image->channels;
	size_t rows = min_size(side, image->height - top);
	double sum = 0;

	for (size_t y = top; y < top + rows; y++) {
		size_t first = (y * image->width + left) * image->channels;

		for (size_t i = 0; i < columns; i++)
			sum += image->samples[first + i];
	}
	return lround(sum / rows / columns);
}

struct image image_black_and_white(const struct image *image, size_t side)
{
	size_t block = divide_up(max_size(image->width, image->height), side);
	struct image small = image_new(divide_up(image->width, block),
				       divide_up(image->height, block), 1);
	size_t size = image_size(&small);
	double darkest = 255, mean = 0;

	for (size_t i = 0; i < size; i++) {
		small.samples[i] = block_mean(image, i % small.width * block,
					      i / small.width * block, block);
		darkest = fmin(darkest, small.samples[i]);
		mean += (double)small.samples[i] / size;
	}
	for (size_t i = 0; i < size; i++)
		small.samples[i] = small.samples[i] < (darkest + mean) / 2 ?
					   0 :
					   255;
	return small;
}
