// SPDX-License-Identifier: GPL-2.0-only
#include "base/memory.h"
#include "image/image.h"

struct image image_new(size_t width, size_t height, size_t channels)
{
	return (struct image){ width, height, channels,
			       allocate(width * height, channels) };
}

struct image image_like(const struct image *image)
{
	return image_new(image->width, image->height, image->channels);
}

struct image image_channel(const struct image *image, size_t channel)
{
	struct image grey = image_new(image->width, image->height, 1);

	for (size_t i = 0; i < image_size(&grey); i++)
		grey.samples[i] = image->samples[i * image->channels + channel];
	return grey;
}
