/* SPDX-License-Identifier: GPL-2.0-only */
/* What the commands that make a page have in common. */
#ifndef LAB_RESULTS_H
#define LAB_RESULTS_H

#include "commands/options.h"
#include "image/image.h"

/* The variant called @name; any other name is a usage error. */
struct cipher named_cipher(const struct options *options, const char *name);

/* Call it once the inputs are read, so that a bad one leaves nothing behind. */
void begin_results(const struct options *options, const char *command,
		   const char *title);

/* Says what reading changed in a plain image and any cipher images, if anything. */
void put_image_changes(const struct image *images, size_t count);

/* Ends the page's body with what is needed to repeat the run. */
void describe_run(const struct options *options, const char *cipher);

#endif
