/* SPDX-License-Identifier: GPL-2.0-only */
/* The file formats. Any failure ends the program. */
#ifndef LAB_FORMATS_H
#define LAB_FORMATS_H

#include "base/memory.h"
#include "image/image.h"

#define FIRST_PICTURE_NOTE "Only the first picture in the file was read."

/* Each fills a zeroed @image from @file. @path is for error messages. */
void decode_bmp(struct image *image, const char *path, struct bytes file);
void decode_gif(struct image *image, const char *path, struct bytes file);
void decode_jpeg(struct image *image, const char *path, struct bytes file);
void decode_png(struct image *image, const char *path, struct bytes file);
void decode_pnm(struct image *image, const char *path, struct bytes file);
void decode_tiff(struct image *image, const char *path, struct bytes file);

/* White must be 255 or 65535. Compressing noise only takes time. */
struct bytes encode_png(const struct image *image, bool compress);

/* From EXIF data with no prefix; 0 if they have none or are damaged. */
unsigned int exif_orientation(const uint8_t *data, size_t size);

#endif
