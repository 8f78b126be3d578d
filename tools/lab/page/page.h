/* SPDX-License-Identifier: GPL-2.0-only */
/* A command's results: tables, figures and the files that hold them. */
#ifndef LAB_PAGE_H
#define LAB_PAGE_H

#include "image/image.h"

/* output.c writes in the output directory, and escapes text for each format. */

#define FIGURES "figures"
#define TABLES "tables"

/* Creates @directory, FIGURES and TABLES. One that has files needs @force. */
void output_begin(const char *directory, bool force);

/* Without output_begin(), results go to standard output alone. */
bool output_wanted(void);

/* Names are relative to the directory. The caller frees the path. */
char *output_path(const char *name);
FILE *output_create(const char *format, ...) PRINTF_LIKE(1);
void output_close(FILE *file);

void output_remove(const char *name);

void put_html(FILE *file, const char *text);
void put_json_string(FILE *file, const char *text);
void put_csv_string(FILE *file, const char *text);
void put_latex(FILE *file, const char *text);

/* table.c holds a table of results, and writes it in each format. */

struct table;

/*
 * Tabs separate the cells of @header and of a row, so a user's text must have
 * been through printable(). @id and the header are keys in results.json. A cell
 * of NaN is a missing value.
 */
struct table *table_new(const char *id, const char *header);
void table_row(struct table *table, const char *format, ...) PRINTF_LIKE(2);

/* People see the rows of verdicts in this order. */
enum tone {
	TONE_BAD,
	TONE_UNDECIDED,
	TONE_GOOD,
	TONES
};

/*
 * Makes the last cell of the newest row a verdict. Do so for every row or for
 * none. Text and HTML then sort the rows by tone, and JSON keeps their order.
 */
void table_judge(struct table *table, enum tone tone);

struct verdict {
	const char *words;
	enum tone tone;
};

/* Adds a row with a verdict on @claim. @format says what was measured. */
void table_claim(struct table *table, const char *claim, const char *expected,
		 struct verdict verdict, const char *format, ...)
	PRINTF_LIKE(5);

void table_free(struct table *table);

void table_put_text(const struct table *table, FILE *file);
void table_put_html(const struct table *table, FILE *file);

/* Writes a member of an object: the id, then an array with an object a row. */
void table_put_json(const struct table *table, FILE *file);

/* Writes ID.csv and ID.tex in TABLES, with the rows in their first order. */
void table_save(const struct table *table);

/*
 * page.c gathers the results, and escapes all text. If output_wanted() they go
 * to index.html, results.json and TABLES, and only the summary to standard
 * output. Otherwise they all go to standard output.
 */

void page_begin(const char *command, const char *title);
void page_section(const char *title);

/* Every line of the text ends in a newline, the last too. */
void page_text(const char *format, ...) PRINTF_LIKE(1);

/* Both free @table. page_data() saves it without showing it on the page. */
void page_table(struct table *table);
void page_data(struct table *table);

void page_picture(struct bytes png, const char *caption);

/* What follows goes to the top of the page. */
void page_summary(const char *title);
void page_finish(void);

/*
 * figure.c draws with gnuplot, and needs output_wanted(). A figure leaves its
 * script, data and PNG in FIGURES. A script can run commands, so a user's text,
 * such as a file name, must never go in one.
 */

#define FIGURE_WIDTH 1100
#define TITLE_HEIGHT 46
#define TITLE_AND_AXES_HEIGHT 110

/* Each of gnuplot's line types has a colour. */
#define PLAIN_LINE 1
#define CIPHER_LINE 2
#define CONTROL_LINE 3
#define OTHER_LINE 4
#define RED_LINE 6
#define GREEN_LINE OTHER_LINE
#define BLUE_LINE CIPHER_LINE

/* Ends the program if there is no gnuplot that can draw the figures. */
void figure_check_gnuplot(void);

/*
 * Begins a grid of panels, which are then drawn row by row. Only one figure is
 * open at a time. The sizes are in pixels.
 */
void figure_begin(const char *id, int columns, int rows, int width,
		  int panel_height);

/*
 * Begins a panel, and returns its CSV file, which has the @header. The caller
 * writes the rows, then gives figure_script() a command that plots "data".
 */
FILE *figure_plot(const char *title, const char *x_label, const char *y_label,
		  const char *header);
void figure_script(const char *format, ...) PRINTF_LIKE(1);

struct heat_map {
	const double *values;
	size_t columns, rows;
	/* The first cell has its middle at (x, y). */
	double x, y, cell_width, cell_height;
	/* The colours run from low to high, and may part at zero. */
	double low, high;
	bool diverging;
	const char *x_label, *y_label, *label;
	/* These gnuplot commands, if any, set the ranges and the tics. */
	const char *axes;
};

/* Each of these three draws a whole panel. Bar i stands at @first + i. */
void figure_bars(const char *title, const char *x_label, const uint64_t *counts,
		 size_t bins, int first, int line);
void figure_image(const char *title, const struct image *image, bool axes);
void figure_heat_map(const char *title, const struct heat_map *map);

/* Returns the height of @image when drawn @width wide, within reason. */
int figure_image_height(const struct image *image, int width);

/* Runs gnuplot, and puts the figure on the page. */
void figure_finish(const char *caption);

#endif
