/* SPDX-License-Identifier: GPL-2.0-only */
/* The camera's data in a JPEG or PNG file. */
#ifndef LAB_EXIF_H
#define LAB_EXIF_H

#include <stddef.h>
#include <stdint.h>

/* JPEG puts this, with its closing zero, before the data; PNG does not. */
#define EXIF_PREFIX "Exif\0"

/* From the data after any prefix; 0 if they have none or are damaged. */
unsigned int exif_orientation(const uint8_t *data, size_t size);

#endif
