/* SPDX-License-Identifier: GPL-2.0-only */
/* The file formats. Any failure ends the program. */
#ifndef LAB_FORMATS_H
#define LAB_FORMATS_H

#include "base/memory.h"
#include "image/raster.h"

#define FIRST_PICTURE_NOTE "Only the first picture in the file was read."

/* Each fills a zeroed @raster from @file. @path is for error messages. */
void decode_bmp(struct raster *raster, const char *path, struct bytes file);
void decode_jpeg(struct raster *raster, const char *path, struct bytes file);
void decode_png(struct raster *raster, const char *path, struct bytes file);
void decode_pnm(struct raster *raster, const char *path, struct bytes file);
void decode_tiff(struct raster *raster, const char *path, struct bytes file);

/* White must be 255 or 65535. Compressing noise only takes time. */
struct bytes encode_png(const struct raster *raster, bool compress);

#endif
