/* SPDX-License-Identifier: GPL-2.0-only */
/* A picture in black and white. */
#ifndef LAB_REDUCE_H
#define LAB_REDUCE_H

#include "image/image.h"

/* At most @side pixels each way, with the darker parts 0 and the rest 255. */
struct image image_black_and_white(const struct image *image, size_t side);

#endif
