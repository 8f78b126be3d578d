// SPDX-License-Identifier: GPL-2.0-only
/* Makes, annotates, turns and scales pictures in memory. */
#include "image/image.h"

void image_check_size(const char *path, size_t width, size_t height)
{
	if (!width || !height)
		die("%s: damaged image: it has no pixels", path);
	if (width > MAX_IMAGE_SIDE || height > MAX_IMAGE_SIDE ||
	    width * height > MAX_IMAGE_PIXELS)
		die("%s: %zu x %zu pixels is too large: the limits are %d a side and %zu in all",
		    path, width, height, MAX_IMAGE_SIDE, MAX_IMAGE_PIXELS);
}

void image_allocate(struct image *image, size_t width, size_t height,
		    size_t channels, unsigned int max)
{
	image->width = width;
	image->height = height;
	image->channels = channels;
	image->max = max;
	image->samples = allocate(image_size(image), 1);
}

struct image image_new(size_t width, size_t height, size_t channels)
{
	struct image image = { 0 };

	image_allocate(&image, width, height, channels, UINT8_MAX);
	return image;
}

struct image image_like(const struct image *image)
{
	return (struct image){ image->width, image->height, image->channels,
			       allocate(image_size(image), 1), image->max };
}

struct image image_copy(const struct image *image)
{
	struct image copy = *image;

	copy.samples = duplicate(image->samples, image_size(image));
	return copy;
}

void image_note(struct image *image, const char *format, ...)
{
	char text[NOTE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (size_t i = 0; i < image->note_count; i++)
		if (!strcmp(image->notes[i], text))
			return;
	if (image->note_count == MAX_NOTES)
		die("bug: too many notes on a picture");
	memcpy(image->notes[image->note_count++], text, strlen(text) + 1);
}

void image_note_loss(struct image *image, const char *sentence)
{
	image_note(image, "%s", sentence);
	image->incomplete = true;
}

void image_tell_notes(const struct image *image, const char *path)
{
	for (size_t i = 0; i < image->note_count; i++)
		notice("%s: %s", path, image->notes[i]);
}

/* A turn first mirrors the stored picture, then exchanges rows and columns. */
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

void image_turn_upright(struct image *image)
{
	size_t pixel = image->channels * image_sample_size(image);
	size_t width = image->width, height = image->height;
	uint8_t *stored = image->samples;
	const struct turn *turn;

	if (image->orientation < 2 || image->orientation >= ARRAY_SIZE(turns))
		return;
	turn = &turns[image->orientation];
	image_allocate(image, turn->transpose ? height : width,
		       turn->transpose ? width : height, image->channels,
		       image->max);
	for (size_t row = 0; row < height; row++) {
		for (size_t column = 0; column < width; column++) {
			size_t x = turn->mirror_x ? width - 1 - column : column;
			size_t y = turn->mirror_y ? height - 1 - row : row;
			size_t to = turn->transpose ? x * height + y :
						      y * width + x;

			memcpy(image->samples + to * pixel,
			       stored + (row * width + column) * pixel, pixel);
		}
	}
	free(stored);
	image->orientation = 1;
	image_note(image, "It was %s, as its orientation tag asks.",
		   turn->name);
}

void image_scale(struct image *image, unsigned int white, unsigned int max)
{
	struct image old = *image;

	image_allocate(image, old.width, old.height, old.channels, max);
	for (size_t i = 0; i < image_samples(image); i++)
		image_set(image, i,
			  (max * image_get(&old, i) + white / 2) / white);
	free(old.samples);
}

void image_stretch(struct image *image)
{
	unsigned int full = image->max > UINT8_MAX ? UINT16_MAX : UINT8_MAX;

	if (image->max == full)
		return;
	image_note(
		image,
		"Its samples were stretched, so that white is %u and not %u.",
		full, image->max);
	image_scale(image, image->max, full);
}

bool image_has_colour(const struct image *image)
{
	if (image_colours(image) == 1)
		return false;
	for (size_t i = 0; i < image_samples(image); i += image->channels)
		if (image_get(image, i) != image_get(image, i + 1) ||
		    image_get(image, i) != image_get(image, i + 2))
			return true;
	return false;
}

bool image_drop_equal_colours(struct image *image)
{
	size_t samples = image_samples(image), channels = image->channels;
	size_t kept = 0;

	if (image_colours(image) == 1 || image_has_colour(image))
		return false;
	/* Blue stands for all three, and any alpha follows it. */
	for (size_t i = 0; i < samples; i += channels)
		for (size_t channel = 2; channel < channels; channel++)
			image_set(image, kept++, image_get(image, i + channel));
	image->channels -= 2;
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
