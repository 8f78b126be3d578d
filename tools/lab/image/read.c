// SPDX-License-Identifier: GPL-2.0-only
/* Reads a picture from a file, with the decoder that its first bytes call for. */
#include "image/image.h"

#define MAGIC(text) text, sizeof(text) - 1

static const struct format {
	const char *magic;
	size_t magic_size;
	void (*decode)(struct image *image, const char *path,
		       struct bytes file);
} formats[] = {
	{ MAGIC("\x89PNG"), decode_png },
	{ MAGIC("\xff\xd8\xff"), decode_jpeg },
	/* TIFF and BigTIFF each come in two byte orders. */
	{ MAGIC("II*\0"), decode_tiff },
	{ MAGIC("MM\0*"), decode_tiff },
	{ MAGIC("II+\0"), decode_tiff },
	{ MAGIC("MM\0+"), decode_tiff },
	{ MAGIC("BM"), decode_bmp },
	{ MAGIC("GIF8"), decode_gif },
	{ MAGIC("P1"), decode_pnm },
	{ MAGIC("P2"), decode_pnm },
	{ MAGIC("P3"), decode_pnm },
	{ MAGIC("P4"), decode_pnm },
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
		die("%s: a PBM, PGM or PPM file cannot have a byte-order mark: save it as plain ASCII",
		    path);
	die("%s: not a PNG, JPEG, TIFF, BMP, GIF, PBM, PGM or PPM image", path);
}

struct image image_read(const char *path)
{
	struct bytes file = read_file(path, MAX_IMAGE_FILE_SIZE);
	struct image image = { 0 };

	format_of(path, file)->decode(&image, path, file);
	free(file.data);
	if (image.had_palette)
		image_drop_equal_colours(&image);
	image_turn_upright(&image);
	return image;
}

bool names_other_format(const char *path)
{
	static const char *const endings[] = { ".bmp", ".gif",	".jpeg", ".jpg",
					       ".pbm", ".pgm",	".pnm",	 ".ppm",
					       ".tif", ".tiff", ".webp" };
	const char *ending = strrchr(path, '.');

	for (size_t i = 0; ending && i < ARRAY_SIZE(endings); i++)
		if (!strcasecmp(ending, endings[i]))
			return true;
	return false;
}
