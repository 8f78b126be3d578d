// SPDX-License-Identifier: GPL-2.0-only
#include "base/errors.h"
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

void image_check_size(const char *path, size_t width, size_t height)
{
	if (!width || !height)
		die("%s: damaged image: it has no pixels", path);
	if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE ||
	    width * height > MAX_IMAGE_PIXELS)
		die("%s: %zu x %zu pixels is too large: the limits are %d a side and %zu in all",
		    path, width, height, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS);
}
