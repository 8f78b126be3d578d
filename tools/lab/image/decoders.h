/* SPDX-License-Identifier: GPL-2.0-only */
/* A decoder for each format. @path is for error messages. */
#ifndef LAB_DECODERS_H
#define LAB_DECODERS_H

#include "base/memory.h"
#include "image/image.h"

struct image decode_png(const char *path, struct bytes file);
struct image decode_jpeg(const char *path, struct bytes file);
struct image decode_pnm(const char *path, struct bytes file);

#endif
