/* SPDX-License-Identifier: GPL-2.0-only */
/* Four pictures, tested side by side: what report and compare share. */
#ifndef LAB_GALLERY_H
#define LAB_GALLERY_H

#include "ciphers/cipher.h"
#include "measure/picture.h"

/* A rival is what else the command sets beside the cipher under test. */
enum {
	PLAIN_PICTURE,
	TESTED_PICTURE,
	RIVAL_PICTURE,
	CONTROL_PICTURE,
	PICTURES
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
	struct picture_stats stats;
};

/* How a cipher image differs from that of a slightly different input. */
struct sensitivity {
	const char *change, *cipher;
	struct picture_difference difference;
};

/* The pictures have one shape. All but the plain one belong to the gallery. */
struct gallery {
	struct picture pictures[PICTURES];
	/* For each change: ours, then the control's. */
	struct sensitivity sensitivities[ONE_BIT_CHANGES][2];
	/* The user's cipher, if this names a change. */
	struct sensitivity yours;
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

const char *channel_name(const struct gallery *gallery, size_t channel);

static inline size_t gallery_channels(const struct gallery *gallery)
{
	return gallery->pictures[PLAIN_PICTURE].image.channels;
}

#endif
