/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture in memory, at any depth, and the changes that lose nothing. */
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
	/* 1 to 4 channels: grey, grey and alpha, RGB, RGB and alpha. */
	size_t width, height, channels;
	/* Row after row. free() them. */
	uint8_t *samples;
	/* White. Above 255 a sample takes two bytes, the high one first. */
	unsigned int max;

	/* As EXIF and TIFF number them; 1 is upright, and 0 unknown. */
	unsigned int orientation;
	bool had_palette, lossy;
	/* Whether some of what its file holds was left out. */
	bool incomplete;
	/* The lab's own text in a PNG file, or "". */
	char label[LABEL_SIZE];
	/* What has changed since it was in its file, as sentences for the user. */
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

/* 1 or 3: the channels but for alpha. */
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

/* Both are black. The first has 8 bits. */
struct image image_new(size_t width, size_t height, size_t channels);
struct image image_like(const struct image *image);

struct image image_copy(const struct image *image);

/* A sentence that is there already is not repeated. */
void image_note(struct image *image, const char *format, ...) PRINTF_LIKE(2);
/* The same, for something that was left out. */
void image_note_loss(struct image *image, const char *sentence);
void image_tell_notes(const struct image *image, const char *path);

/* These two add a note if they do anything. */
void image_turn_upright(struct image *image);
void image_stretch(struct image *image); /* makes white 255 or 65535 */

/* Makes @max white, and multiplies the samples by @max / @white. */
void image_scale(struct image *image, unsigned int white, unsigned int max);

/* False for grey, and for RGB with three equal channels. */
bool image_has_colour(const struct image *image);

/* Makes such RGB grey, and returns whether it did. */
bool image_drop_equal_colours(struct image *image);

/* Sample @i of a row whose samples have 1 to 16 @bits, the high bit first. */
unsigned int packed_sample(const uint8_t *row, size_t i, unsigned int bits);

/* The file formats. Any failure ends the program. */

#define FIRST_PICTURE_NOTE "Only the first picture in the file was read."

/* Each fills a zeroed @image from @file. @path is for error messages. */
void decode_bmp(struct image *image, const char *path, struct bytes file);
void decode_gif(struct image *image, const char *path, struct bytes file);
void decode_jpeg(struct image *image, const char *path, struct bytes file);
void decode_png(struct image *image, const char *path, struct bytes file);
void decode_pnm(struct image *image, const char *path, struct bytes file);
void decode_tiff(struct image *image, const char *path, struct bytes file);

/* White must be 255 or 65535. Compressing noise only takes time. */
struct bytes encode_png(const struct image *image, bool compress);

/* From EXIF data with no prefix; 0 if they have none or are damaged. */
unsigned int exif_orientation(const uint8_t *data, size_t size);

/* Pictures from files, and their reduction to what the tests take. */

/* Upright, and grey if its palette was. */
struct image image_read(const char *path);

/* Whether @path ends as the files of a format other than PNG do. */
bool names_other_format(const char *path);

/* Whether it has an alpha channel that hides nothing. */
bool image_has_idle_alpha(const struct image *image);

/* Each of these four adds a note if it loses or changes anything. */
void image_remove_alpha(struct image *image, bool lay_over_white);
void image_to_8_bits(struct image *image);
/* With no alpha: makes it RGB if @rgb, and otherwise grey if it has no colour. */
void image_choose_colours(struct image *image, bool rgb);
void image_set_white(struct image *image, unsigned int white);

/*
 * White at the least depth that holds its samples. Scanners put 10, 12 or 14
 * bits in the low end of 16, arrays put 1 in the low end of 8, and palettes and
 * editors stretch 1, 2 or 4 to 8.
 */
unsigned int image_white_in_use(const struct image *image);

/* At most @side pixels each way, with the darker parts 0 and the rest 255. */
struct image image_black_and_white(const struct image *image, size_t side);

#endif
