/* SPDX-License-Identifier: GPL-2.0-only */
/* Four pictures, tested side by side: what report and compare share. */
#ifndef LAB_GALLERY_H
#define LAB_GALLERY_H

#include "commands/commands.h"
#include "measure/picture.h"

/* The rival is white noise in report, and the Lorenz cipher in compare. */
enum {
	PLAIN_PICTURE,
	TESTED_PICTURE,
	RIVAL_PICTURE,
	CONTROL_PICTURE,
	PICTURES,
	/* A tested picture of over 8 bits is here again, at its full depth. */
	DEEP_PICTURE = PICTURES
};

enum {
	KEY_BIT,
	IV_BIT,
	FIRST_PIXEL,
	MIDDLE_PIXEL,
	ONE_BIT_CHANGES
};

struct picture {
	const char *title;
	struct image image;
	/* This is the plain image in the same shape and depth, or NULL. */
	const struct image *plain;
	struct picture_stats stats;
};

/* A sensitivity is what a slight change of input does to a cipher image. */
struct sensitivity {
	const char *change, *cipher;
	struct picture_difference difference;
};

/* All pictures but the plain one belong to the gallery. */
struct gallery {
	struct picture pictures[PICTURES + 1];
	int count;
	/* Each change has the Lorenz cipher's result, then the control's. */
	struct sensitivity sensitivities[ONE_BIT_CHANGES][2];
	/* A second cipher image fills these for the tested and deep pictures. */
	struct sensitivity yours[2];
};

/*
 * Encrypts @plain with the control, and with @cipher as picture number @place.
 * The caller gives that picture its title, and adds the fourth.
 */
struct gallery *gallery_new(const struct image *plain,
			    const struct cipher *cipher, int place,
			    const struct keying *keying);
void gallery_measure(struct gallery *gallery);
void gallery_free(struct gallery *gallery);

static inline size_t gallery_channels(const struct gallery *gallery)
{
	return gallery->pictures[PLAIN_PICTURE].image.channels;
}

static inline const char *channel_name(const struct gallery *gallery,
				       size_t channel)
{
	if (gallery_channels(gallery) == 1)
		return "grey";
	return channel == 0 ? "red" : channel == 1 ? "green" : "blue";
}

/* Returns the tested picture at its own depth. */
static inline const struct picture *gallery_tested(
	const struct gallery *gallery)
{
	return &gallery->pictures[gallery->count > PICTURES ? DEEP_PICTURE :
							      TESTED_PICTURE];
}

/* Adds the pictures to the caller's section, then sections for the tests. */
void put_gallery(const struct gallery *gallery, double alpha);

/* Call these only if output_wanted(). */
void draw_pictures(const struct gallery *gallery);
void draw_picture_histograms(const struct gallery *gallery);
void draw_spectra(const struct gallery *gallery);
void draw_neighbours(const struct gallery *gallery);

#endif
