/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture as its file has it, with all its bits and its alpha. */
#ifndef LAB_RASTER_H
#define LAB_RASTER_H

#include "base/memory.h"
#include "image/notes.h"

#define MAX_IMAGE_SIDE 32768
#define MAX_IMAGE_PIXELS (64 * MIB)
#define MAX_IMAGE_FILE_SIZE (1024 * MIB)

#define LABEL_SIZE 128

struct raster {
	/* 1 to 4 channels: grey, grey and alpha, RGB, RGB and alpha. */
	size_t width, height, channels;
	/* White. Above 255 a sample takes two bytes, the high one first. */
	unsigned int max;
	/* Row after row. free() it. */
	uint8_t *data;

	/* As EXIF and TIFF number them; 1 is upright, and 0 unknown. */
	unsigned int orientation;
	bool had_palette, lossy;
	/* The lab's own text in a PNG file, or "". */
	char label[LABEL_SIZE];
	struct notes notes;
};

static inline size_t raster_samples(const struct raster *raster)
{
	return raster->width * raster->height * raster->channels;
}

static inline size_t raster_sample_size(const struct raster *raster)
{
	return raster->max > UINT8_MAX ? 2 : 1;
}

static inline size_t raster_size(const struct raster *raster)
{
	return raster_samples(raster) * raster_sample_size(raster);
}

/* 1 or 3: the channels but for alpha. */
static inline size_t raster_colours(const struct raster *raster)
{
	return raster->channels < 3 ? 1 : 3;
}

static inline unsigned int raster_get(const struct raster *raster, size_t i)
{
	if (raster->max > UINT8_MAX)
		return raster->data[2 * i] << 8 | raster->data[2 * i + 1];
	return raster->data[i];
}

static inline void raster_set(struct raster *raster, size_t i,
			      unsigned int value)
{
	if (raster->max > UINT8_MAX) {
		raster->data[2 * i] = value >> 8;
		raster->data[2 * i + 1] = value;
	} else {
		raster->data[i] = value;
	}
}

/* Ends the program if the file at @path declares a size beyond the limits. */
void raster_check_size(const char *path, size_t width, size_t height);

/* Gives @raster, whose size has been checked, its shape and black pixels. */
void raster_allocate(struct raster *raster, size_t width, size_t height,
		     size_t channels, unsigned int max);

/* These two lose nothing, and add a note if they do anything. */
void raster_turn_upright(struct raster *raster);
void raster_stretch(struct raster *raster); /* makes white 255 or 65535 */

/* False for grey, and for RGB with three equal channels. */
bool raster_has_colour(const struct raster *raster);

/* Makes such RGB grey, and returns whether it did. */
bool raster_drop_equal_colours(struct raster *raster);

/* Sample @i of a row whose samples have 1 to 16 @bits, the high bit first. */
unsigned int packed_sample(const uint8_t *row, size_t i, unsigned int bits);

#endif
