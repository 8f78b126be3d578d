// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/memory.h"
#include "image/raster.h"

void raster_check_size(const char *path, size_t width, size_t height)
{
	if (!width || !height)
		die("%s: damaged image: it has no pixels", path);
	if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE ||
	    width * height > MAX_IMAGE_PIXELS)
		die("%s: %zu x %zu pixels is too large: the limits are %d a side and %zu in all",
		    path, width, height, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS);
}

void raster_allocate(struct raster *raster, size_t width, size_t height,
		     size_t channels, unsigned int max)
{
	raster->width = width;
	raster->height = height;
	raster->channels = channels;
	raster->max = max;
	raster->data = allocate(raster_size(raster), 1);
}

/* To turn upright: reverse the stored rows and columns, then exchange them. */
static const struct turn {
	bool mirror_x, mirror_y, transpose;
	const char *name;
} turns[] = {
	[2] = { true, false, false, "mirrored left to right" },
	[3] = { true, true, false, "turned by 180 degrees" },
	[4] = { false, true, false, "mirrored top to bottom" },
	[5] = { false, false, true, "mirrored in its diagonal" },
	[6] = { false, true, true, "turned 90 degrees clockwise" },
	[7] = { true, true, true, "mirrored in its other diagonal" },
	[8] = { true, false, true, "turned 90 degrees anticlockwise" },
};

void raster_turn_upright(struct raster *raster)
{
	size_t pixel = raster->channels * raster_sample_size(raster);
	size_t width = raster->width, height = raster->height;
	uint8_t *stored = raster->data;
	const struct turn *turn;

	if (raster->orientation < 2 || raster->orientation >= ARRAY_SIZE(turns))
		return;
	turn = &turns[raster->orientation];
	raster_allocate(raster, turn->transpose ? height : width,
			turn->transpose ? width : height, raster->channels,
			raster->max);
	for (size_t row = 0; row < height; row++) {
		for (size_t column = 0; column < width; column++) {
			size_t x = turn->mirror_x ? width - 1 - column : column;
			size_t y = turn->mirror_y ? height - 1 - row : row;
			size_t to = turn->transpose ? x * height + y :
						      y * width + x;

			memcpy(raster->data + to * pixel,
			       stored + (row * width + column) * pixel, pixel);
		}
	}
	free(stored);
	raster->orientation = 1;
	notes_add(&raster->notes, "It was %s, as its orientation tag asks.",
		  turn->name);
}

void raster_stretch(struct raster *raster)
{
	uint64_t max = raster->max;
	unsigned int full = max > UINT8_MAX ? UINT16_MAX : UINT8_MAX;

	if (max == full)
		return;
	for (size_t i = 0; i < raster_samples(raster); i++)
		raster_set(raster, i,
			   ((uint64_t)full * raster_get(raster, i) + max / 2) /
				   max);
	notes_add(&raster->notes,
		  "Its samples were stretched, so that white is %u and not %u.",
		  full, raster->max);
	raster->max = full;
}

bool raster_has_colour(const struct raster *raster)
{
	if (raster_colours(raster) == 1)
		return false;
	for (size_t i = 0; i < raster_samples(raster); i += raster->channels)
		if (raster_get(raster, i) != raster_get(raster, i + 1) ||
		    raster_get(raster, i) != raster_get(raster, i + 2))
			return true;
	return false;
}

bool raster_drop_equal_colours(struct raster *raster)
{
	size_t samples = raster_samples(raster), channels = raster->channels;
	size_t kept = 0;

	if (raster_colours(raster) == 1 || raster_has_colour(raster))
		return false;
	/* Blue stands for all three, and any alpha follows it. */
	for (size_t i = 0; i < samples; i += channels)
		for (size_t channel = 2; channel < channels; channel++)
			raster_set(raster, kept++,
				   raster_get(raster, i + channel));
	raster->channels -= 2;
	return true;
}

unsigned int packed_sample(const uint8_t *row, size_t i, unsigned int bits)
{
	size_t end = (i + 1) * bits;
	uint32_t window = 0;

	for (size_t byte = i * bits / 8; 8 * byte < end; byte++)
		window = window << 8 | row[byte];
	return window >> (-end % 8) & ((1U << bits) - 1);
}
