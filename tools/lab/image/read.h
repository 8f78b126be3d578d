/* SPDX-License-Identifier: GPL-2.0-only */
/* Pictures from files, and their reduction to what the tests take. */
#ifndef LAB_READ_H
#define LAB_READ_H

#include "image/image.h"

/* Upright, and grey if its palette was. */
struct image image_read(const char *path);

/* Whether @path ends as the files of a format other than PNG do. */
bool names_other_format(const char *path);

/* Whether it has an alpha channel that hides nothing. */
bool image_has_idle_alpha(const struct image *image);

/* Each of these four adds a note if it loses or changes anything. */
void image_remove_alpha(struct image *image, bool lay_over_white);
void image_to_8_bits(struct image *image);
/* With no alpha: makes it RGB if @rgb, and otherwise grey if it has no colour. */
void image_choose_colours(struct image *image, bool rgb);
void image_set_white(struct image *image, unsigned int white);

/*
 * White at the least depth that holds its samples. Scanners put 10, 12 or 14
 * bits in the low end of 16, arrays put 1 in the low end of 8, and palettes and
 * editors stretch 1, 2 or 4 to 8.
 */
unsigned int image_white_in_use(const struct image *image);

/* At most @side pixels each way, with the darker parts 0 and the rest 255. */
struct image image_black_and_white(const struct image *image, size_t side);

#endif
