/* SPDX-License-Identifier: GPL-2.0-only */
/* The correlation of adjacent pixels. */
#ifndef LAB_NEIGHBOURS_H
#define LAB_NEIGHBOURS_H

#include "image/image.h"

/* Between each pixel and the one @right and @down of it; the channels' mean. */
double image_correlation(const struct image *image, size_t right, size_t down);

#endif
