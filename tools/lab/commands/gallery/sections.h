/* SPDX-License-Identifier: GPL-2.0-only */
/* The gallery's part of the page. */
#ifndef LAB_GALLERY_SECTIONS_H
#define LAB_GALLERY_SECTIONS_H

#include "commands/gallery/gallery.h"

/* It continues the caller's section with the pictures, then adds its own. */
void put_gallery(const struct gallery *gallery);

#endif
