/* SPDX-License-Identifier: GPL-2.0-only */
/* Four pictures, tested side by side: what report and compare share. */
#ifndef LAB_GALLERY_H
#define LAB_GALLERY_H

#include "commands/commands.h"
#include "measure/picture.h"

/* A rival is what else the command sets beside the cipher under test. */
enum {
	PLAIN_PICTURE,
	TESTED_PICTURE,
	RIVAL_PICTURE,
	CONTROL_PICTURE,
	PICTURES,
	/* A tested picture of more than 8 bits has further rows, with them all. */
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
	/* The plain image in the same shape and depth, if there is one. */
	const struct image *plain;
	struct picture_stats stats;
};

/* How a cipher image differs from that of a slightly different input. */
struct sensitivity {
	const char *change, *cipher;
	struct picture_difference difference;
};

/* All pictures but the plain one belong to the gallery. */
struct gallery {
	struct picture pictures[PICTURES + 1];
	int count;
	/* For each change: ours, then the control's. */
	struct sensitivity sensitivities[ONE_BIT_CHANGES][2];
	/* The user's cipher, and its deep picture, if these name a change. */
	struct sensitivity yours[2];
};

/*
 * Encrypts @plain with the control and, as picture number
 * @place, with @cipher. The caller gives that its title, and adds the fourth.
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

/* The tested picture at its own depth. */
static inline const struct picture *gallery_tested(
	const struct gallery *gallery)
{
	return &gallery->pictures[gallery->count > PICTURES ? DEEP_PICTURE :
							      TESTED_PICTURE];
}

/* It continues the caller's section with the pictures, then adds its own. */
void put_gallery(const struct gallery *gallery, double alpha);

/* Only if output_wanted(). */
void draw_pictures(const struct gallery *gallery);
void draw_picture_histograms(const struct gallery *gallery);
void draw_spectra(const struct gallery *gallery);
void draw_neighbours(const struct gallery *gallery);

#endif
