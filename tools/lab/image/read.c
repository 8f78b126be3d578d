// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "image/formats/formats.h"
#include "image/read.h"

#define MAGIC(text) text, sizeof(text) - 1

static const struct format {
	const char *magic;
	size_t magic_size;
	void (*decode)(struct raster *raster, const char *path,
		       struct bytes file);
} formats[] = {
	{ MAGIC("\x89PNG"), decode_png },
	{ MAGIC("\xff\xd8\xff"), decode_jpeg },
	/* In either byte order, and the same for BigTIFF. */
	{ MAGIC("II*\0"), decode_tiff },
	{ MAGIC("MM\0*"), decode_tiff },
	{ MAGIC("II+\0"), decode_tiff },
	{ MAGIC("MM\0+"), decode_tiff },
	{ MAGIC("BM"), decode_bmp },
	{ MAGIC("P2"), decode_pnm },
	{ MAGIC("P3"), decode_pnm },
	{ MAGIC("P5"), decode_pnm },
	{ MAGIC("P6"), decode_pnm },
};

static bool begins_with(struct bytes file, const char *magic, size_t size)
{
	return file.size >= size && !memcmp(file.data, magic, size);
}

static const struct format *format_of(const char *path, struct bytes file)
{
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
		if (begins_with(file, formats[i].magic, formats[i].magic_size))
			return &formats[i];
	if (begins_with(file, MAGIC("\xef\xbb\xbfP")) ||
	    begins_with(file, MAGIC("\xff\xfeP")))
		die("%s: a PGM or PPM file cannot have a byte-order mark: save it as plain ASCII",
		    path);
	die("%s: not a PNG, JPEG, TIFF, BMP, PGM or PPM image", path);
}

struct raster raster_read(const char *path)
{
	struct bytes file = read_file(path, MAX_IMAGE_FILE_SIZE);
	struct raster raster = { 0 };

	format_of(path, file)->decode(&raster, path, file);
	free(file.data);
	if (raster.had_palette)
		raster_drop_equal_colours(&raster);
	raster_turn_upright(&raster);
	return raster;
}

/* Scanners and cameras put 10, 12 or 14 bits in the low end of 16. */
static unsigned int levels_in_use(const struct raster *raster)
{
	unsigned int largest = 0, levels = UINT8_MAX + 1;

	for (size_t i = 0; i < raster_samples(raster); i += raster->channels)
		for (size_t c = 0; c < raster_colours(raster); c++)
			largest = max_size(largest, raster_get(raster, i + c));
	while (levels <= largest)
		levels *= 4;
	return levels <= raster->max ? levels : raster->max + 1;
}

/* Rounding would leave 0 and 255 half their share, and fail good noise. */
static void cut_to_8_bits(struct raster *raster)
{
	unsigned int levels = levels_in_use(raster), stored = raster->max + 1;

	for (size_t i = 0; i < raster_samples(raster); i++) {
		bool alpha = i % raster->channels == raster_colours(raster);

		raster->data[i] = 256 * raster_get(raster, i) /
				  (alpha ? stored : levels);
	}
	if (levels == stored)
		notes_add(&raster->notes,
			  "Its samples of %d bits were cut to their top 8.",
			  32 - __builtin_clz(raster->max));
	else
		notes_add(
			&raster->notes,
			"Its samples use only %d of their %d bits, and the top 8 of those were kept.",
			__builtin_ctz(levels), 32 - __builtin_clz(raster->max));
	raster->max = UINT8_MAX;
}

static void remove_alpha(struct raster *raster, bool blend)
{
	size_t colours = raster_colours(raster);
	const uint8_t *pixel = raster->data;
	uint8_t *out = raster->data;
	bool opaque = true;

	for (size_t left = raster->width * raster->height; left; left--) {
		unsigned int alpha = blend ? pixel[colours] : 255;

		opaque &= pixel[colours] == 255;
		for (size_t c = 0; c < colours; c++)
			*out++ = 255 - ((255 - pixel[c]) * alpha + 127) / 255;
		pixel += raster->channels;
	}
	raster->channels = colours;
	if (!opaque)
		notes_add(
			&raster->notes, "%s",
			blend ? "Its alpha was flattened: what is transparent was laid over white." :
				"Its alpha was left out, and its colours are tested as stored.");
}

struct image image_of(struct raster *raster, enum reading how)
{
	struct image image;

	if (raster->max > UINT8_MAX)
		cut_to_8_bits(raster);
	raster_stretch(raster);
	if (raster->channels > raster_colours(raster))
		remove_alpha(raster, !(how & READ_WITHOUT_ALPHA));
	if (!(how & READ_AS_RGB) && raster_drop_equal_colours(raster))
		notes_add(
			&raster->notes,
			"Its red, green and blue are equal, so it is tested as grey.");

	image = image_new(raster->width, raster->height,
			  how & READ_AS_RGB ? RGB : raster->channels);
	if (image.channels == raster->channels) {
		memcpy(image.samples, raster->data, image_size(&image));
	} else {
		for (size_t i = 0; i < image_size(&image); i++)
			image.samples[i] = raster->data[i / RGB];
		notes_add(&raster->notes,
			  "It is grey, and is tested as three equal colours.");
	}
	free(raster->data);
	raster->data = NULL;
	return image;
}
