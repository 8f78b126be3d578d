// SPDX-License-Identifier: GPL-2.0-only
/* Reads uncompressed BMP, with the header of Windows 3 or any later one. */
#include <endian.h>

#include "image/image.h"

/* The headers of Windows 3 and all later ones begin with these fields. */
struct header {
	char magic[2];
	uint32_t file_size, reserved, pixels_offset;
	/* The rest of the header takes this many bytes, and the palette follows. */
	uint32_t info_size;
	int32_t width, height;
	uint16_t planes, bits;
	uint32_t compression, pixels_size, resolution[2], colours,
		vital_colours;
} __attribute__((__packed__));

#define LEAST_INFO_SIZE 40
/* From this size on, the header has a mask for alpha. */
#define ALPHA_INFO_SIZE 56
#define PALETTE_ENTRY_SIZE 4
#define UNCOMPRESSED 0
#define BIT_FIELDS 3

struct layout {
	size_t width, height, row_size, palette_offset, pixels_offset, colours;
	unsigned int bits;
	bool top_first, spare_byte;
	/* The masks say which bits of a pixel hold red, green, blue and alpha. */
	uint32_t masks[4];
};

static NORETURN void fail(const char *path, const char *why)
{
	die("%s: damaged or unsupported BMP: %s", path, why);
}

static uint32_t little_endian(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	memcpy(&value, bytes, size);
	return le32toh(value);
}

static void read_masks(struct layout *layout, const char *path,
		       struct bytes file, size_t count)
{
	const uint8_t *stored = file.data + sizeof(struct header);

	if (layout->bits < 16 ||
	    layout->pixels_offset < sizeof(struct header) + 4 * count)
		fail(path, "its header makes no sense");
	for (size_t c = 0; c < count; c++) {
		/* Some programs name bits for alpha that the pixel lacks. */
		uint32_t mask = little_endian(stored + 4 * c, 4) &
				UINT32_MAX >> (32 - layout->bits);
		uint32_t ones = mask ? mask >> __builtin_ctz(mask) : 0;

		if ((!mask && c < RGB) || ones > UINT8_MAX ||
		    (ones & (ones + 1)))
			fail(path,
			     "each colour must have 1 to 8 adjacent bits");
		layout->masks[c] = mask;
	}
}

static struct layout read_layout(const char *path, struct bytes file)
{
	struct header header;
	struct layout layout = { .masks = { 0xff0000, 0xff00, 0xff } };

	if (file.size < sizeof(header))
		fail(path, "the file ends early");
	memcpy(&header, file.data, sizeof(header));
	if (le32toh(header.info_size) < LEAST_INFO_SIZE)
		fail(path, "it is in the format of OS/2: save it as PNG");
	if (le32toh(header.compression) != UNCOMPRESSED &&
	    le32toh(header.compression) != BIT_FIELDS)
		fail(path, "it is compressed: save it uncompressed, or as PNG");

	layout.width = le32toh(header.width);
	layout.top_first = (int32_t)le32toh(header.height) < 0;
	layout.height = llabs((int32_t)le32toh(header.height));
	image_check_size(path, layout.width, layout.height);
	layout.bits = le16toh(header.bits);
	layout.row_size = 4 * divide_up(layout.width * layout.bits, 32);
	layout.palette_offset = offsetof(struct header, info_size) +
				(uint64_t)le32toh(header.info_size);
	layout.pixels_offset = le32toh(header.pixels_offset);
	if (layout.bits > 32 ||
	    (layout.bits != 24 && __builtin_popcount(layout.bits) != 1) ||
	    le16toh(header.planes) != 1 ||
	    layout.pixels_offset < layout.palette_offset)
		fail(path, "its header makes no sense");
	if (file.size < layout.pixels_offset + layout.height * layout.row_size)
		fail(path, "the file ends early");

	layout.colours = (layout.pixels_offset - layout.palette_offset) /
			 PALETTE_ENTRY_SIZE;
	if (le32toh(header.compression) == BIT_FIELDS)
		read_masks(&layout, path, file,
			   le32toh(header.info_size) < ALPHA_INFO_SIZE ? 3 : 4);
	else if (layout.bits == 16)
		memcpy(layout.masks, (uint32_t[]){ 0x7c00, 0x3e0, 0x1f, 0 },
		       sizeof(layout.masks));
	else
		layout.spare_byte = layout.bits == 32;
	if (layout.spare_byte)
		layout.masks[RGB] = 0xff000000;
	return layout;
}

static uint32_t read_pixel(const struct layout *layout, const char *path,
			   struct bytes file, size_t x, size_t y)
{
	const uint8_t *row = file.data + layout->pixels_offset +
			     (layout->top_first ? y : layout->height - 1 - y) *
				     layout->row_size;
	size_t index;

	if (layout->bits > 8)
		return little_endian(row + x * (layout->bits / 8),
				     layout->bits / 8);
	index = packed_sample(row, x, layout->bits);
	if (index >= layout->colours)
		fail(path, "a colour is not in the palette");
	return little_endian(file.data + layout->palette_offset +
				     index * PALETTE_ENTRY_SIZE,
			     RGB);
}

/* Fewer than 8 bits are repeated until they fill a byte. */
static uint8_t masked_sample(uint32_t pixel, uint32_t mask)
{
	unsigned int bits = __builtin_popcount(mask);
	unsigned int sample = (pixel & mask) >> __builtin_ctz(mask)
							<< (8 - bits);

	for (; bits < 8; bits *= 2)
		sample |= sample >> bits;
	return sample;
}

void decode_bmp(struct image *image, const char *path, struct bytes file)
{
	struct layout layout = read_layout(path, file);
	size_t channels = layout.masks[RGB] ? RGB + 1 : RGB;
	uint32_t alpha_seen = 0;

	image->had_palette = layout.bits <= 8;
	image_allocate(image, layout.width, layout.height, channels, UINT8_MAX);
	for (size_t i = 0; i < image_pixels(image); i++) {
		uint32_t pixel = read_pixel(&layout, path, file,
					    i % layout.width, i / layout.width);

		for (size_t c = 0; c < channels; c++)
			image->samples[i * channels + c] =
				masked_sample(pixel, layout.masks[c]);
		alpha_seen |= pixel & layout.masks[RGB];
	}
	/* Many programs leave the fourth byte zero, and mean no alpha by that. */
	if (layout.spare_byte && !alpha_seen)
		for (size_t i = RGB; i < image_samples(image); i += channels)
			image->samples[i] = UINT8_MAX;
	for (size_t c = 0; c < channels; c++)
		if (__builtin_popcount(layout.masks[c]) < 8)
			image_note(
				image,
				"Its samples of fewer than 8 bits were stretched to 8.");
}
