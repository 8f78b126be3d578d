// SPDX-License-Identifier: GPL-2.0-only
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "image/decoders.h"

#define RGBA 4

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

static void lay_over_white(struct image *image)
{
	for (size_t i = 0; i < image->width * image->height; i++) {
		const uint8_t *pixel = image->samples + RGBA * i;
		unsigned int alpha = pixel[3];

		for (size_t c = 0; c < 3; c++)
			image->samples[3 * i + c] =
				255 - ((255 - pixel[c]) * alpha + 127) / 255;
	}
	image->channels = 3;
}

struct image decode_png(const char *path, struct bytes file)
{
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING,
						 (void *)path, fail, ignore);
	png_infop info = png_create_info_struct(png);
	size_t width, height;
	struct image image;
	int passes;

	if (!info)
		die("cannot start libpng");
	png_set_read_fn(png, &file, take_bytes);
	/* Leave the refusal to image_check_size(), which states the limits. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_read_info(png, info);
	width = png_get_image_width(png, info);
	height = png_get_image_height(png, info);
	image_check_size(path, width, height);

	png_set_expand(png);
	png_set_scale_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, 0xff, PNG_FILLER_AFTER);
	passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);

	image = image_new(width, height, RGBA);
	while (passes--)
		for (size_t y = 0; y < height; y++)
			png_read_row(png, image.samples + y * width * RGBA,
				     NULL);
	png_read_end(png, NULL);
	png_destroy_read_struct(&png, &info, NULL);
	lay_over_white(&image);
	return image;
}
