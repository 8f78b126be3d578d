/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Figures, drawn by gnuplot; only if output_wanted(). Each leaves its script,
 * its data and its PNG in FIGURES. Scripts run in that directory and hold only
 * the lab's own words: a user's text, such as a file name, goes in no script.
 */
#ifndef LAB_FIGURE_H
#define LAB_FIGURE_H

#include <stdio.h>

#include "image/image.h"
#include "page/page.h"

#define FIGURE_WIDTH 1100

/* Line types, each with a colour. */
#define PLAIN_LINE 1
#define CIPHER_LINE 2
#define CONTROL_LINE 3
#define OTHER_LINE 4
#define RED_LINE 6
#define GREEN_LINE OTHER_LINE
#define BLUE_LINE CIPHER_LINE

struct figure;

/* Ends the program if there is no gnuplot that can draw them. */
void figure_check_gnuplot(void);

/* A grid of panels, filled row by row. The sizes are in pixels. */
struct figure *figure_new(const char *id, int columns, int rows, int width,
			  int panel_height);

/* Begins the next panel. Without @x_label it has no axes. */
void figure_panel(struct figure *figure, const char *title, const char *x_label,
		  const char *y_label);

/* The panel's CSV file, which the script knows as "data". */
FILE *figure_data(struct figure *figure, const char *header);

/* Lines of gnuplot for the panel, ending with a plot command. */
void figure_script(struct figure *figure, const char *format, ...)
	PRINTF_LIKE(2);

/* These complete a panel. Bar i stands at @first + i. */
void figure_bars(struct figure *figure, const uint64_t *counts, size_t bins,
		 int first, int line);
void figure_image(struct figure *figure, const struct image *image);

struct heat_map {
	const double *values;
	size_t columns, rows;
	/* The middle of the first cell, and the size of each. */
	double x, y, cell_width, cell_height;
	double low, high;
	const char *label;
	/* Whether the colours part at zero. */
	bool diverging;
};

void figure_heat_map(struct figure *figure, const struct heat_map *map);

/* How high @image is when drawn @width wide, within reason. */
int figure_image_height(const struct image *image, int width);

/* Draws the figure, puts it on the page and frees it. */
void figure_finish(struct figure *figure, const char *caption);

#endif
