/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures from PNG, JPEG, TIFF, BMP, PGM and PPM files. */
#ifndef LAB_READ_H
#define LAB_READ_H

#include "image/image.h"
#include "image/raster.h"

/* Upright, and grey if its palette was. */
struct raster raster_read(const char *path);

enum reading {
	/* Blending would spoil a ciphertext, whose alpha may be noise. */
	READ_WITHOUT_ALPHA = 1,
	READ_AS_RGB = 2,
};

/*
 * Makes what the measurements take: samples of 8 bits, laid over white where
 * they are transparent, and grey if there is no colour. @how has exceptions to
 * that. It frees the raster's pixels, and adds to its notes.
 */
struct image image_of(struct raster *raster, enum reading how);

#endif
