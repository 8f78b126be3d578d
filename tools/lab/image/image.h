/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures of 8-bit samples, grey or RGB, row after row. */
#ifndef LAB_IMAGE_H
#define LAB_IMAGE_H

#include <stddef.h>
#include <stdint.h>

#include "basics.h"

#define MAX_IMAGE_SIDE 32768
#define MAX_IMAGE_PIXELS (64 * MIB)

struct image {
	size_t width, height, channels;
	uint8_t *samples;
};

static inline size_t image_size(const struct image *image)
{
	return image->width * image->height * image->channels;
}

/* Black. free() its samples. */
struct image image_new(size_t width, size_t height, size_t channels);
struct image image_like(const struct image *image);

/* Ends the program if the file at @path declares a size beyond the limits. */
void image_check_size(const char *path, size_t width, size_t height);

#endif
