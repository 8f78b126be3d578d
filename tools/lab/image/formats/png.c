// SPDX-License-Identifier: GPL-2.0-only
/* Reads and writes PNG with libpng. */
#include <png.h>

#include "image/image.h"

#define LABEL_KEYWORD "lorenz-lab"
#define SIGNATURE_SIZE 8
/* A chunk has a length, a type and a checksum, of four bytes each. */
#define CHUNK_OVERHEAD 12

static NORETURN void fail(png_structp png, png_const_charp why)
{
	die("%s: damaged PNG: %s", (const char *)png_get_error_ptr(png), why);
}

/* libpng's warnings are about chunks that hold no pixels. */
static void ignore(png_structp png, png_const_charp why)
{
}

static void take_bytes(png_structp png, png_bytep data, size_t size)
{
	struct bytes *rest = png_get_io_ptr(png);

	if (size > rest->size)
		fail(png, "the file ends early");
	memcpy(data, rest->data, size);
	rest->data += size;
	rest->size -= size;
}

static void read_metadata(struct image *image, png_structp png, png_infop info)
{
	png_uint_32 exif_size;
	png_bytep exif;
	png_textp texts;
	int count = png_get_text(png, info, &texts, NULL);

	for (int i = 0; i < count; i++)
		if (!strcmp(texts[i].key, LABEL_KEYWORD))
			snprintf(image->label, sizeof(image->label), "%s",
				 texts[i].text);
	if (png_get_eXIf_1(png, info, &exif_size, &exif))
		image->orientation = exif_orientation(exif, exif_size);
}

/* libpng skips the fdAT chunks, which hold an animation's further frames. */
static bool is_animated(struct bytes file)
{
	for (uint64_t at = SIGNATURE_SIZE; at + CHUNK_OVERHEAD <= file.size;
	     at += CHUNK_OVERHEAD + (uint64_t)png_get_uint_32(file.data + at))
		if (!memcmp(file.data + at + 4, "fdAT", 4))
			return true;
	return false;
}

/* Asks for whole bytes and no palette; returns the value of white. */
static unsigned int choose_samples(png_structp png, png_infop info)
{
	unsigned int depth = png_get_bit_depth(png, info);

	if (png_get_color_type(png, info) == PNG_COLOR_TYPE_PALETTE ||
	    png_get_valid(png, info, PNG_INFO_tRNS)) {
		png_set_expand(png);
		return depth > 8 ? UINT16_MAX : UINT8_MAX;
	}
	png_set_packing(png);
	return (1U << depth) - 1;
}

void decode_png(struct image *image, const char *path, struct bytes file)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING,
						 (void *)path, fail, ignore);
	png_infop info = png_create_info_struct(png);
	size_t width, height, row_size;
	unsigned int max;
	int passes;

	if (!info)
		die("cannot start libpng");
	if (is_animated(file))
		image_note_loss(image, FIRST_PICTURE_NOTE);
	png_set_read_fn(png, &file, take_bytes);
	/* Leave the refusal to image_check_size(), which states the limits. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_read_info(png, info);
	width = png_get_image_width(png, info);
	height = png_get_image_height(png, info);
	image_check_size(path, width, height);

	image->had_palette = png_get_color_type(png, info) ==
			     PNG_COLOR_TYPE_PALETTE;
	max = choose_samples(png, info);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);

	image_allocate(image, width, height, png_get_channels(png, info), max);
	row_size = image_size(image) / height;
	while (passes--)
		for (size_t y = 0; y < height; y++)
			png_read_row(png, image->samples + y * row_size, NULL);
	png_read_end(png, info);
	read_metadata(image, png, info);
	png_destroy_read_struct(&png, &info, NULL);
}

static NORETURN void fail_to_write(png_structp png, png_const_charp why)
{
	die("cannot make a PNG: %s", why);
}

struct bytes encode_png(const struct image *image, bool compress)
{
	static const int types[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA,
				     PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA };
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL,
						  fail_to_write, ignore);
	png_infop info = png_create_info_struct(png);
	png_text label = { PNG_TEXT_COMPRESSION_NONE, LABEL_KEYWORD,
			   (char *)image->label };
	size_t row_size = image_size(image) / image->height;
	struct bytes file;
	FILE *memory = open_memstream((char **)&file.data, &file.size);

	if (!info || !memory)
		die("cannot start libpng");
	png_init_io(png, memory);
	if (!compress) {
		png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
		png_set_compression_level(png, 0);
	}
	png_set_IHDR(png, info, image->width, image->height,
		     8 * image_sample_size(image), types[image->channels - 1],
		     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE,
		     PNG_FILTER_TYPE_BASE);
	if (*image->label)
		png_set_text(png, info, &label, 1);
	png_write_info(png, info);
	for (size_t y = 0; y < image->height; y++)
		png_write_row(png, image->samples + y * row_size);
	png_write_end(png, NULL);
	png_destroy_write_struct(&png, &info);
	if (fclose(memory))
		die("out of memory");
	return file;
}
