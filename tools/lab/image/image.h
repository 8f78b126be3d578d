/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures in memory at any depth, their files, and changes to them. */
#ifndef LAB_IMAGE_H
#define LAB_IMAGE_H

#include "base/base.h"

#define MAX_IMAGE_SIDE 32768
#define MAX_IMAGE_PIXELS (64 * MIB)
#define MAX_IMAGE_FILE_SIZE (1024 * MIB)

#define RGB 3
#define LABEL_SIZE 128
#define MAX_NOTES 12
#define NOTE_SIZE 160

struct image {
	/* The 1 to 4 channels are grey or RGB, and then perhaps alpha. */
	size_t width, height, channels;
	/* The samples lie row after row, and the picture's owner frees them. */
	uint8_t *samples;
	/* Max is white. Above 255 a sample takes two bytes, the high one first. */
	unsigned int max;

	/* The orientation is EXIF's and TIFF's: 1 is upright, and 0 unknown. */
	unsigned int orientation;
	bool had_palette, lossy;
	/* An incomplete picture lacks something that its file holds. */
	bool incomplete;
	/* The label is the lab's own text in a PNG file, or "". */
	char label[LABEL_SIZE];
	/* The notes tell the user what has changed since the file was read. */
	char notes[MAX_NOTES][NOTE_SIZE];
	size_t note_count;
};

static inline size_t image_pixels(const struct image *image)
{
	return image->width * image->height;
}

static inline size_t image_samples(const struct image *image)
{
	return image_pixels(image) * image->channels;
}

static inline size_t image_sample_size(const struct image *image)
{
	return image->max > UINT8_MAX ? 2 : 1;
}

static inline size_t image_size(const struct image *image)
{
	return image_samples(image) * image_sample_size(image);
}

static inline unsigned int image_bits(const struct image *image)
{
	return 32 - __builtin_clz(image->max);
}

/* Returns the number of channels other than alpha. */
static inline size_t image_colours(const struct image *image)
{
	return image->channels < RGB ? 1 : RGB;
}

static inline const char *image_kind(const struct image *image)
{
	return image_colours(image) == RGB ? "RGB" : "grey";
}

/* Returns the index of the first sample of a pixel. */
static inline size_t image_at(const struct image *image, size_t x, size_t y)
{
	return (y * image->width + x) * image->channels;
}

static inline unsigned int image_get(const struct image *image, size_t i)
{
	if (image->max > UINT8_MAX)
		return image->samples[2 * i] << 8 | image->samples[2 * i + 1];
	return image->samples[i];
}

static inline void image_set(struct image *image, size_t i, unsigned int value)
{
	if (image->max > UINT8_MAX) {
		image->samples[2 * i] = value >> 8;
		image->samples[2 * i + 1] = value;
	} else {
		image->samples[i] = value;
	}
}

/* Ends the program if the file at @path declares a size beyond the limits. */
void image_check_size(const char *path, size_t width, size_t height);

/* Gives @image, whose size has been checked, its shape and black pixels. */
void image_allocate(struct image *image, size_t width, size_t height,
		    size_t channels, unsigned int max);

/* Both return a black picture. image_new()'s has 8 bits. */
struct image image_new(size_t width, size_t height, size_t channels);
struct image image_like(const struct image *image);

struct image image_copy(const struct image *image);

/* Adds a note, unless the picture has the same one already. */
void image_note(struct image *image, const char *format, ...) PRINTF_LIKE(2);
/* Adds a note on something left out, and marks the picture incomplete. */
void image_note_loss(struct image *image, const char *sentence);
void image_tell_notes(const struct image *image, const char *path);

/* These two add a note if they act. Stretching makes white 255 or 65535. */
void image_turn_upright(struct image *image);
void image_stretch(struct image *image);

/* Makes @max white, and multiplies the samples by @max / @white. */
void image_scale(struct image *image, unsigned int white, unsigned int max);

/* Grey has no colour, and nor has RGB with three equal channels. */
bool image_has_colour(const struct image *image);

/* Makes RGB without colour grey, and returns whether it did. */
bool image_drop_equal_colours(struct image *image);

/* Returns sample @i of a row of samples of 1 to 16 @bits, high bit first. */
unsigned int packed_sample(const uint8_t *row, size_t i, unsigned int bits);

/* formats/ has a file for each format. Any failure ends the program. */

#define FIRST_PICTURE_NOTE "Only the first picture in the file was read."

/* Each fills a zeroed @image from @file. @path is for error messages. */
void decode_bmp(struct image *image, const char *path, struct bytes file);
void decode_gif(struct image *image, const char *path, struct bytes file);
void decode_jpeg(struct image *image, const char *path, struct bytes file);
void decode_png(struct image *image, const char *path, struct bytes file);
void decode_pnm(struct image *image, const char *path, struct bytes file);
void decode_tiff(struct image *image, const char *path, struct bytes file);

/* White must be 255 or 65535. Do not @compress noise: it only takes time. */
struct bytes encode_png(const struct image *image, bool compress);

/* Reads EXIF data with no prefix. Returns 0 if they give no orientation. */
unsigned int exif_orientation(const uint8_t *data, size_t size);

/* read.c reads a picture, and reduce.c makes of it what the tests take. */

/* The picture comes back upright, and grey if its palette was. */
struct image image_read(const char *path);

/* Returns whether @path has the ending of a format other than PNG. */
bool names_other_format(const char *path);

/* An alpha channel is idle if it is opaque everywhere. */
bool image_has_idle_alpha(const struct image *image);

/* Each of these four adds a note if it loses or changes anything. */
void image_remove_alpha(struct image *image, bool lay_over_white);
void image_to_8_bits(struct image *image);
/* Makes a picture without alpha RGB if @rgb, or else grey if it can be. */
void image_choose_colours(struct image *image, bool rgb);
void image_set_white(struct image *image, unsigned int white);

/*
 * Returns white at the least depth that holds the samples. Scanners put 10, 12
 * or 14 bits in the low end of 16, arrays put 1 in the low end of 8, and
 * palettes and editors stretch 1, 2 or 4 to 8.
 */
unsigned int image_white_in_use(const struct image *image);

/* Returns a copy of only 0 and 255, with at most @side pixels each way. */
struct image image_black_and_white(const struct image *image, size_t side);

#endif
