// SPDX-License-Identifier: GPL-2.0-only
/*
 * BMP, through stb_image. That makes up the pixels that a file lacks, and the
 * colours that its palette lacks, so both are checked first.
 */
#include <endian.h>
#include <stb_image.h>
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "base/sizes.h"
#include "image/formats/formats.h"

/* What the headers of Windows 3 and all later ones begin with. */
struct header {
	char magic[2];
	uint32_t file_size, reserved, pixels_offset;
	/* The rest of the header takes this many bytes, and the palette follows. */
	uint32_t info_size;
	int32_t width, height;
	uint16_t planes, bits;
	uint32_t compression;
} __attribute__((__packed__));

#define LEAST_INFO_SIZE 40
#define PALETTE_ENTRY_SIZE 4
#define UNCOMPRESSED 0
#define BIT_FIELDS 3

struct layout {
	size_t width, height, row_size, palette_offset, pixels_offset;
	unsigned int bits;
};

static NORETURN void fail(const char *path, const char *why)
{
	die("%s: damaged or unsupported BMP: %s", path, why);
}

static struct layout read_layout(const char *path, struct bytes file)
{
	struct header header;
	struct layout layout;

	if (file.size < sizeof(header))
		fail(path, "the file ends early");
	memcpy(&header, file.data, sizeof(header));
	if (le32toh(header.info_size) < LEAST_INFO_SIZE)
		fail(path, "it is in the format of OS/2: save it as PNG");
	if (le32toh(header.compression) != UNCOMPRESSED &&
	    le32toh(header.compression) != BIT_FIELDS)
		fail(path, "it is compressed: save it uncompressed, or as PNG");

	layout.width = le32toh(header.width);
	/* A negative height puts the top row first. */
	layout.height = llabs((int32_t)le32toh(header.height));
	raster_check_size(path, layout.width, layout.height);
	layout.bits = le16toh(header.bits);
	layout.row_size = 4 * divide_up(layout.width * layout.bits, 32);
	layout.palette_offset = offsetof(struct header, info_size) +
				le32toh(header.info_size);
	layout.pixels_offset = le32toh(header.pixels_offset);
	if (!layout.bits || layout.pixels_offset < layout.palette_offset)
		fail(path, "its header makes no sense");
	if (file.size < layout.pixels_offset + layout.height * layout.row_size)
		fail(path, "the file ends early");
	return layout;
}

static void check_palette(const char *path, const struct layout *layout,
			  const uint8_t *row)
{
	size_t colours = (layout->pixels_offset - layout->palette_offset) /
			 PALETTE_ENTRY_SIZE;

	for (size_t y = 0; y < layout->height; y++, row += layout->row_size)
		for (size_t x = 0; x < layout->width; x++)
			if (packed_sample(row, x, layout->bits) >= colours)
				fail(path, "a colour is not in the palette");
}

void decode_bmp(struct raster *raster, const char *path, struct bytes file)
{
	struct layout layout = read_layout(path, file);
	int width, height, channels;
	uint8_t *pixels;

	raster->had_palette = layout.bits <= 8;
	if (raster->had_palette)
		check_palette(path, &layout, file.data + layout.pixels_offset);
	pixels = stbi_load_from_memory(file.data, file.size, &width, &height,
				       &channels, 0);
	if (!pixels)
		fail(path, stbi_failure_reason());
	raster_allocate(raster, width, height, channels, UINT8_MAX);
	memcpy(raster->data, pixels, raster_size(raster));
	stbi_image_free(pixels);
	if (layout.bits == 16)
		notes_add(&raster->notes,
			  "Its samples of 5 or 6 bits were stretched to 8.");
}
