// SPDX-License-Identifier: GPL-2.0-only
/* The compare command: the user's cipher images, beside ours and the control's. */
#include <sodium.h>
#include <stdlib.h>

#include "base/errors.h"
#include "base/sizes.h"
#include "commands/commands.h"
#include "commands/gallery/gallery.h"
#include "commands/inputs.h"
#include "commands/results.h"
#include "image/read.h"
#include "page/page.h"

#define YOURS "Your cipher"

/* In the order of the operands. */
enum {
	PLAIN,
	CIPHER,
	SECOND_CIPHER,
	FILES
};

struct files {
	size_t count;
	char *const *paths;
	/* The gallery's pictures have at most 8 bits, and the plain one just 8. */
	struct image images[FILES];
	/* The same, all at the depth of the cipher image. */
	struct image own[FILES];
};

static const char *kind_of(const struct image *image)
{
	return image_has_colour(image) ? "RGB" : "grey";
}

/*
 * A cipher may pad a picture, and a grey one is often stored, and so encrypted,
 * as RGB; never the reverse.
 */
static void check_fit(const struct files *files, int from, int to)
{
	const struct image *a = &files->images[from], *b = &files->images[to];

	if (a->width <= b->width && a->height <= b->height &&
	    (b->channels == RGB || !image_has_colour(a)))
		return;
	image_tell_notes(a, files->paths[from]);
	image_tell_notes(b, files->paths[to]);
	die("%s has %zu x %zu %s pixels and %s has %zu x %zu %s: they must be alike, but for a cipher's padding",
	    files->paths[from], a->width, a->height, kind_of(a),
	    files->paths[to], b->width, b->height, kind_of(b));
}

static void read_files(struct files *files)
{
	bool rgb = false;

	for (size_t i = 0; i < files->count; i++) {
		struct image *image = &files->images[i];

		*image = image_read(files->paths[i]);
		image_remove_alpha(image, false);
		rgb |= image_has_colour(image);
		if (i != PLAIN && image->lossy)
			image_note(
				image,
				"JPEG has changed its samples, so they are not the cipher's own: save it as PNG.");
	}
	check_fit(files, PLAIN, CIPHER);
	if (!rgb && files->images[PLAIN].channels == RGB &&
	    files->images[CIPHER].channels == RGB)
		image_note_loss(
			&files->images[CIPHER],
			"Its channels may be equal from one keystream for all three: try a colour picture.");
	if (files->count > SECOND_CIPHER) {
		check_fit(files, CIPHER, SECOND_CIPHER);
		check_fit(files, SECOND_CIPHER, CIPHER);
		files->images[CIPHER].incomplete |=
			files->images[SECOND_CIPHER].incomplete;
	}
	for (size_t i = 0; i < files->count; i++)
		image_choose_colours(&files->images[i], rgb);
}

/*
 * The depth is that of the cipher image's file, unless no picture fills it. The
 * plain one has a say, so that a cipher which loses bits is not let off.
 */
static void choose_depths(struct files *files)
{
	unsigned int white = 1;

	for (size_t i = 0; i < files->count; i++)
		white = max_size(white, image_white_in_use(&files->images[i]));
	if (white > 2 * files->images[CIPHER].max)
		image_note_loss(
			&files->images[CIPHER],
			"It has fewer bits than another of the pictures, which was reduced to match.");
	white = min_size(white, files->images[CIPHER].max);
	for (size_t i = 0; i < files->count; i++) {
		struct image *image = &files->images[i], *own = &files->own[i];

		*own = image_copy(image);
		if (white == UINT8_MAX)
			image_to_8_bits(own);
		image_set_white(own, white);
		if (i != PLAIN && white < UINT8_MAX)
			image_set_white(image, white);
		else
			image_to_8_bits(image);
		if (white > UINT8_MAX)
			image_note(
				image,
				"The verdicts, and the rows marked so, take it at %u bits instead.",
				image_bits(own));
	}
}

/* Puts the cipher images among @images in the gallery, which takes the first. */
static void add_yours(struct gallery *gallery, int place, const char *title,
		      struct image images[FILES], const struct image *plain)
{
	struct picture *picture = &gallery->pictures[place];

	picture->title = title;
	picture->image = images[CIPHER];
	if (image_pixels(plain) == image_pixels(&picture->image))
		picture->plain = plain;
	if (images[SECOND_CIPHER].samples)
		gallery->yours[place == DEEP_PICTURE] = (struct sensitivity){
			.change = "Your change",
			.cipher = title,
			.difference = picture_difference_of(
				&images[CIPHER], &images[SECOND_CIPHER]),
		};
	images[CIPHER].samples = NULL;
}

void compare_command(const struct options *options)
{
	struct cipher ours = named_cipher(options, options->cipher ?: "lorenz");
	struct files files = { options->operand_count, options->operands };
	const struct image *plain = &files.images[PLAIN],
			   *own = &files.own[PLAIN];
	struct gallery *gallery;
	struct keying keying;
	char *deep_title;

	if (files.count <= CIPHER)
		die_usage("compare needs a plain image and its cipher image");
	input_keying(options, &keying);
	read_files(&files);
	choose_depths(&files);
	begin_results(options, "compare",
		      "Your cipher image, beside two others");

	gallery = gallery_new(plain, &ours, RIVAL_PICTURE, &keying);
	sodium_memzero(&keying, sizeof(keying));
	gallery->pictures[RIVAL_PICTURE].title = ours.name;
	add_yours(gallery, TESTED_PICTURE, YOURS, files.images,
		  own->max > UINT8_MAX ? plain : own);
	deep_title = new_string(YOURS ", %u bits", image_bits(own));
	if (own->max > UINT8_MAX)
		add_yours(gallery, gallery->count++, deep_title, files.own,
			  own);
	gallery_measure(gallery);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. %s and ChaCha20 encrypt its\n"
		"samples row by row, at 8 bits each, under %s and %s.\n",
		plain->width, plain->height, image_kind(plain), ours.name,
		key_name(options), iv_name(options));
	put_gallery(gallery, options->alpha);
	put_verdicts(gallery, own, &files.own[SECOND_CIPHER], options);
	put_image_changes(files.images, files.count);
	page_finish();
	gallery_free(gallery);
	free(deep_title);
	for (size_t i = 0; i < files.count; i++) {
		free(files.images[i].samples);
		free(files.own[i].samples);
	}
}
