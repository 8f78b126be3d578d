/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures from files. */
#ifndef LAB_READ_H
#define LAB_READ_H

#include "image/image.h"

#define MAX_IMAGE_FILE_SIZE (512 * MIB)

/*
 * Reads PNG, JPEG, PGM or PPM. Deeper samples are scaled to 8 bits, what is
 * transparent is laid over white, and a picture with no colour becomes grey.
 */
struct image image_read(const char *path);

#endif
