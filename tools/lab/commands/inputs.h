/* SPDX-License-Identifier: GPL-2.0-only */
/* What the experiments run on: the user's choices, or defaults. */
#ifndef LAB_INPUTS_H
#define LAB_INPUTS_H

#include "base/memory.h"
#include "commands/options.h"
#include "image/image.h"

#define MAX_TEXT_SIZE (256 * MIB)

/* Without --text or --image, they generate one. The image is 8-bit grey or RGB. */
struct bytes input_text(const struct options *options);
struct image input_image(const struct options *options);

/* The defaults are the paper's password and the zero IV. */
void input_keying(const struct options *options, struct keying *keying);

/* What the page calls them. It never shows a key from a file. */
const char *key_name(const struct options *options);
const char *iv_name(const struct options *options);

/* A variant, or the control; any other name is a usage error. */
struct cipher variant_or_control(const struct options *options,
				 const char *name);

#endif
