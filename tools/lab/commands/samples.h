/* SPDX-License-Identifier: GPL-2.0-only */
/* The inputs of the experiments: the user's files, or generated ones. */
#ifndef LAB_SAMPLES_H
#define LAB_SAMPLES_H

#include "base/memory.h"
#include "image/image.h"

#define MAX_TEXT_SIZE (256 * MIB)

/* With a NULL @path, they generate one. */
struct bytes sample_text(const char *path);
struct image sample_image(const char *path);

#endif
