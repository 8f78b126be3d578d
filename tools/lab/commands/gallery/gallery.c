// SPDX-License-Identifier: GPL-2.0-only
#include <sodium.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/progress.h"
#include "commands/gallery/gallery.h"

static const char *const change_names[ONE_BIT_CHANGES] = {
	[KEY_BIT] = "One bit of the key",
	[IV_BIT] = "One bit of the IV",
	[FIRST_PIXEL] = "One bit of the first pixel",
	[MIDDLE_PIXEL] = "One bit of the middle pixel",
};

/* Also fills column @rank of the sensitivities. */
static struct image encrypt_picture(struct gallery *gallery, int rank,
				    const struct cipher *cipher,
				    const struct keying *keying)
{
	const struct image *plain = &gallery->pictures[PLAIN_PICTURE].image;
	struct message messages[ONE_BIT_CHANGES + 1];
	struct image encrypted = *plain, changed = *plain;
	size_t size = image_size(plain);
	struct keying nudged;

	keying_nudge(&nudged, keying);
	for (int i = 0; i <= ONE_BIT_CHANGES; i++) {
		uint8_t *copy = image_copy(plain).samples;

		messages[i] = keyed_message(i == KEY_BIT ? &nudged : keying,
					    copy, copy, size);
	}
	messages[IV_BIT].iv[0] ^= 1;
	messages[FIRST_PIXEL].dst[0] ^= 1;
	messages[MIDDLE_PIXEL].dst[size / 2] ^= 1;
	cipher->run(cipher, messages, ARRAY_SIZE(messages));
	sodium_memzero(&nudged, sizeof(nudged));

	encrypted.samples = messages[ONE_BIT_CHANGES].dst;
	for (size_t i = 0; i < ONE_BIT_CHANGES; i++) {
		changed.samples = messages[i].dst;
		gallery->sensitivities[i][rank] = (struct sensitivity){
			.change = change_names[i],
			.cipher = cipher->name,
			.difference = picture_difference_of(&encrypted,
							    &changed),
		};
		free(changed.samples);
	}
	return encrypted;
}

struct gallery *gallery_new(const struct image *plain,
			    const struct cipher *cipher, int place,
			    const struct keying *keying)
{
	struct gallery *gallery = allocate(1, sizeof(*gallery));
	struct picture *pictures = gallery->pictures;

	progress_stage("The image", (ONE_BIT_CHANGES + 1) * image_size(plain));
	gallery->count = PICTURES;
	pictures[place].plain = plain;
	pictures[CONTROL_PICTURE].plain = plain;
	pictures[PLAIN_PICTURE].title = "Plain image";
	pictures[PLAIN_PICTURE].image = *plain;
	pictures[place].image = encrypt_picture(gallery, 0, cipher, keying);
	pictures[CONTROL_PICTURE].title = chacha20.name;
	pictures[CONTROL_PICTURE].image = encrypt_picture(gallery, 1, &chacha20,
							  keying);
	return gallery;
}

void gallery_measure(struct gallery *gallery)
{
	progress_stage("Its statistics", gallery->count);
	for (int i = 0; i < gallery->count; i++) {
		picture_measure(&gallery->pictures[i].stats,
				&gallery->pictures[i].image);
		progress_add(1);
	}
}

void gallery_free(struct gallery *gallery)
{
	for (int i = 0; i < gallery->count; i++) {
		free(gallery->pictures[i].stats.spectrum.cells);
		if (i != PLAIN_PICTURE)
			free(gallery->pictures[i].image.samples);
	}
	free(gallery);
}

const char *channel_name(const struct gallery *gallery, size_t channel)
{
	if (gallery_channels(gallery) == 1)
		return "grey";
	return channel == 0 ? "red" : channel == 1 ? "green" : "blue";
}
