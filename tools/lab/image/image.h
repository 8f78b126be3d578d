/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures of 8-bit samples, grey or RGB, row after row. */
#ifndef LAB_IMAGE_H
#define LAB_IMAGE_H

#include <stddef.h>
#include <stdint.h>

#define RGB 3

struct image {
	size_t width, height, channels;
	uint8_t *samples;
};

static inline size_t image_size(const struct image *image)
{
	return image->width * image->height * image->channels;
}

static inline const char *image_kind(const struct image *image)
{
	return image->channels == RGB ? "RGB" : "grey";
}

/* Black. free() its samples. */
struct image image_new(size_t width, size_t height, size_t channels);
struct image image_like(const struct image *image);

/* One channel, as a grey picture. */
struct image image_channel(const struct image *image, size_t channel);

#endif
