// SPDX-License-Identifier: GPL-2.0-only
/* Reduces a picture's alpha, depth, colours or size to what a test takes. */
#include "image/image.h"

bool image_has_idle_alpha(const struct image *image)
{
	size_t colours = image_colours(image);

	if (image->channels == colours)
		return false;
	for (size_t i = colours; i < image_samples(image); i += image->channels)
		if (image_get(image, i) != image->max)
			return false;
	return true;
}

void image_remove_alpha(struct image *image, bool lay_over_white)
{
	size_t colours = image_colours(image), kept = 0;
	unsigned int max = image->max;

	if (image->channels == colours)
		return;
	if (!image_has_idle_alpha(image))
		image_note_loss(
			image,
			lay_over_white ?
				"Its alpha was flattened: what is transparent was laid over white." :
				"Its alpha was left out, and its colours are taken as stored.");
	for (size_t i = 0; i < image_samples(image); i += image->channels) {
		unsigned int alpha = lay_over_white ?
					     image_get(image, i + colours) :
					     max;

		for (size_t c = 0; c < colours; c++) {
			unsigned int ink = max - image_get(image, i + c);

			image_set(image, kept++,
				  max - (ink * alpha + max / 2) / max);
		}
	}
	image->channels = colours;
}

static unsigned int largest_colour(const struct image *image)
{
	unsigned int largest = 0;

	for (size_t i = 0; i < image_samples(image); i += image->channels)
		for (size_t c = 0; c < image_colours(image); c++)
			largest = max_size(largest, image_get(image, i + c));
	return largest;
}

static bool is_stretched_from(const struct image *image, unsigned int white)
{
	for (size_t i = 0; i < image_samples(image); i++)
		if (image_get(image, i) * white % image->max)
			return false;
	return true;
}

unsigned int image_white_in_use(const struct image *image)
{
	unsigned int largest = largest_colour(image), white = UINT8_MAX;

	/* Black fits every depth, so trust the file's, unless it had a palette. */
	if (!largest && !image->had_palette)
		return image->max;
	if (image->max == UINT8_MAX && largest == 1)
		return 1;
	for (int bits = 1; image->max == UINT8_MAX && bits < 8; bits *= 2)
		if (is_stretched_from(image, (1 << bits) - 1))
			return (1 << bits) - 1;
	while (white < largest)
		white = 4 * white + 3;
	return min_size(white, image->max);
}

void image_set_white(struct image *image, unsigned int white)
{
	bool in_low_end = white < image->max && largest_colour(image) <= white;

	if (white == image->max)
		return;
	image_note(image,
		   "It is tested with %u as white, and not its file's %u.",
		   white, image->max);
	image_scale(image, in_low_end ? white : image->max, white);
}

/* Rounding would leave 0 and 255 half their share, and fail good noise. */
static void cut_to_8_bits(struct image *image)
{
	unsigned int levels = image_white_in_use(image) + 1;
	unsigned int stored = image->max + 1;

	for (size_t i = 0; i < image_samples(image); i++) {
		bool alpha = i % image->channels == image_colours(image);

		image->samples[i] = 256 * image_get(image, i) /
				    (alpha ? stored : levels);
	}
	if (levels == stored)
		image_note(image,
			   "Its samples of %u bits were cut to their top 8.",
			   image_bits(image));
	else
		image_note(
			image,
			"Its samples use only %d of their %u bits, and the top 8 of those were kept.",
			__builtin_ctz(levels), image_bits(image));
	image->max = UINT8_MAX;
}

void image_to_8_bits(struct image *image)
{
	if (image->max > UINT8_MAX)
		cut_to_8_bits(image);
	image_stretch(image);
}

void image_choose_colours(struct image *image, bool rgb)
{
	struct image grey = *image;

	if (!rgb && image_drop_equal_colours(image))
		image_note(
			image,
			"Its red, green and blue are equal, so it is tested as grey.");
	if (!rgb || image->channels == RGB)
		return;
	image_allocate(image, grey.width, grey.height, RGB, grey.max);
	for (size_t i = 0; i < image_samples(image); i++)
		image_set(image, i, image_get(&grey, i / RGB));
	image_note(image, "It is grey, and is tested as three equal colours.");
	free(grey.samples);
}

static uint8_t block_mean(const struct image *image, size_t left, size_t top,
			  size_t side)
{
	size_t columns = min_size(side, image->width - left) * image->channels;
	size_t rows = min_size(side, image->height - top);
	double sum = 0;

	for (size_t y = top; y < top + rows; y++) {
		size_t first = image_at(image, left, y);

		for (size_t i = 0; i < columns; i++)
			sum += image->samples[first + i];
	}
	return lround(sum / rows / columns);
}

struct image image_black_and_white(const struct image *image, size_t side)
{
	size_t block = divide_up(max_size(image->width, image->height), side);
	struct image small = image_new(divide_up(image->width, block),
				       divide_up(image->height, block), 1);
	size_t size = image_size(&small);
	double darkest = 255, mean = 0;

	for (size_t i = 0; i < size; i++) {
		small.samples[i] = block_mean(image, i % small.width * block,
					      i / small.width * block, block);
		darkest = fmin(darkest, small.samples[i]);
		mean += (double)small.samples[i] / size;
	}
	for (size_t i = 0; i < size; i++)
		small.samples[i] = small.samples[i] < (darkest + mean) / 2 ?
					   0 :
					   255;
	return small;
}
