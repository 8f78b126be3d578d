// SPDX-License-Identifier: GPL-2.0-only
/* PNG, through libpng. */
#include <png.h>
#include <stdio.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "image/formats/exif.h"
#include "image/formats/formats.h"

#define LABEL_KEYWORD "lorenz-lab"

static NORETURN void fail(png_structp png, png_const_charp why)
{
	die("%s: damaged PNG: %s", (const char *)png_get_error_ptr(png), why);
}

/* Warnings are about chunks that hold no pixels. */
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

static void read_metadata(struct raster *raster, png_structp png,
			  png_infop info)
{
	png_uint_32 exif_size;
	png_bytep exif;
	png_textp texts;
	int count = png_get_text(png, info, &texts, NULL);

	for (int i = 0; i < count; i++)
		if (!strcmp(texts[i].key, LABEL_KEYWORD))
			snprintf(raster->label, sizeof(raster->label), "%s",
				 texts[i].text);
	if (png_get_eXIf_1(png, info, &exif_size, &exif))
		raster->orientation = exif_orientation(exif, exif_size);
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

void decode_png(struct raster *raster, const char *path, struct bytes file)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING,
						 (void *)path, fail, ignore);
	png_infop info = png_create_info_struct(png);
	size_t width, height, row_size;
	unsigned int max;
	int passes;

	if (!info)
		die("cannot start libpng");
	png_set_read_fn(png, &file, take_bytes);
	/* Leave the refusal to raster_check_size(), which states the limits. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_read_info(png, info);
	width = png_get_image_width(png, info);
	height = png_get_image_height(png, info);
	raster_check_size(path, width, height);

	raster->had_palette = png_get_color_type(png, info) ==
			      PNG_COLOR_TYPE_PALETTE;
	max = choose_samples(png, info);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);

	raster_allocate(raster, width, height, png_get_channels(png, info),
			max);
	row_size = raster_size(raster) / height;
	while (passes--)
		for (size_t y = 0; y < height; y++)
			png_read_row(png, raster->data + y * row_size, NULL);
	png_read_end(png, info);
	read_metadata(raster, png, info);
	png_destroy_read_struct(&png, &info, NULL);
}

static NORETURN void fail_to_write(png_structp png, png_const_charp why)
{
	die("cannot make a PNG: %s", why);
}

struct bytes encode_png(const struct raster *raster, bool compress)
{
	static const int types[] = { PNG_COLOR_TYPE_GRAY, PNG_COLOR_TYPE_GA,
				     PNG_COLOR_TYPE_RGB, PNG_COLOR_TYPE_RGBA };
	png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL,
						  fail_to_write, ignore);
	png_infop info = png_create_info_struct(png);
	png_text label = { PNG_TEXT_COMPRESSION_NONE, LABEL_KEYWORD,
			   (char *)raster->label };
	size_t row_size = raster_size(raster) / raster->height;
	struct bytes file;
	FILE *memory = open_memstream((char **)&file.data, &file.size);

	if (!info || !memory)
		die("cannot start libpng");
	png_init_io(png, memory);
	if (!compress) {
		png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
		png_set_compression_level(png, 0);
	}
	png_set_IHDR(png, info, raster->width, raster->height,
		     8 * raster_sample_size(raster),
		     types[raster->channels - 1], PNG_INTERLACE_NONE,
		     PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
	if (*raster->label)
		png_set_text(png, info, &label, 1);
	png_write_info(png, info);
	for (size_t y = 0; y < raster->height; y++)
		png_write_row(png, raster->data + y * row_size);
	png_write_end(png, NULL);
	png_destroy_write_struct(&png, &info);
	if (fclose(memory))
		die("out of memory");
	return file;
}
