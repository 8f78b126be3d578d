/* SPDX-License-Identifier: GPL-2.0-only */
/* The gallery's figures; only if output_wanted(). */
#ifndef LAB_FIGURES_H
#define LAB_FIGURES_H

#include "commands/gallery/gallery.h"

void draw_pictures(const struct gallery *gallery);
void draw_picture_histograms(const struct gallery *gallery);
void draw_spectra(const struct gallery *gallery);
void draw_neighbours(const struct gallery *gallery);

#endif
