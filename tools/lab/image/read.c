// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "base/errors.h"
#include "base/files.h"
#include "base/memory.h"
#include "image/decoders.h"
#include "image/read.h"

static const struct format {
	const char *magic;
	struct image (*decode)(const char *path, struct bytes file);
} formats[] = {
	{ "\x89PNG", decode_png }, { "\xff\xd8\xff", decode_jpeg },
	{ "P2", decode_pnm },	   { "P3", decode_pnm },
	{ "P5", decode_pnm },	   { "P6", decode_pnm },
};

static void make_grey_if_colourless(struct image *image)
{
	size_t pixels = image->width * image->height;
	uint8_t *samples = image->samples;

	if (image->channels != 3)
		return;
	for (size_t i = 0; i < 3 * pixels; i += 3)
		if (samples[i] != samples[i + 1] ||
		    samples[i] != samples[i + 2])
			return;
	for (size_t i = 0; i < pixels; i++)
		samples[i] = samples[3 * i];
	image->channels = 1;
}

static bool begins_with(struct bytes file, const char *magic)
{
	return file.size >= strlen(magic) &&
	       !memcmp(file.data, magic, strlen(magic));
}

struct image image_read(const char *path)
{
	struct bytes file = read_file(path, MAX_IMAGE_FILE_SIZE);

	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		struct image image;

		if (!begins_with(file, formats[i].magic))
			continue;
		image = formats[i].decode(path, file);
		free(file.data);
		make_grey_if_colourless(&image);
		return image;
	}
	if (begins_with(file, "\xef\xbb\xbfP") ||
	    begins_with(file, "\xff\xfeP"))
		die("%s: a PGM or PPM file cannot have a byte-order mark: save it as plain ASCII",
		    path);
	die("%s: not a PNG, JPEG, PGM or PPM image", path);
}
