/* SPDX-License-Identifier: GPL-2.0-only */
/* A command's results: tables, figures and the files that hold them. */
#ifndef LAB_PAGE_H
#define LAB_PAGE_H

#include "image/image.h"

/* The directory that a command writes into, and text in its formats. */

#define FIGURES "figures"
#define TABLES "tables"

/* Creates it, and FIGURES and TABLES in it. One that has files needs @force. */
void output_begin(const char *directory, bool force);

/* False before output_begin(): results then go to standard output alone. */
bool output_wanted(void);

/* Names are relative to the directory. free() the path. */
char *output_path(const char *name);
FILE *output_create(const char *name);
void output_close(FILE *file);

/* Makes the file appear whole or not at all. */
void output_save(const char *name, const char *text);
void output_remove(const char *name);

void put_html(FILE *file, const char *text);
void put_json_string(FILE *file, const char *text);
void put_csv_string(FILE *file, const char *text);
void put_latex(FILE *file, const char *text);

/* Tables of results, and their forms. */

struct table;

/*
 * Tabs separate the cells of @header and of a row, so a user's text must have
 * been through printable(). @id and the header are keys in results.json. A cell
 * of NaN is a missing value.
 */
struct table *table_new(const char *id, const char *header);
void table_row(struct table *table, const char *format, ...) PRINTF_LIKE(2);

/* In the order in which people should see them. */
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

/* As a member of an object: the id, then an array with an object a row. */
void table_put_json(const struct table *table, FILE *file);

/* Writes ID.csv and ID.tex in TABLES, with the rows in their first order. */
void table_save(const struct table *table);

/*
 * A command's results. If output_wanted() they go to index.html, results.json
 * and TABLES, and the summary to standard output too; if not, all go there.
 * All text is plain, and is escaped here.
 */

void page_begin(const char *command, const char *title);
void page_section(const char *title);

/* Lines end in a newline, the last too. */
void page_text(const char *format, ...) PRINTF_LIKE(1);

/* Both free @table. The second is for one that the page does not show. */
void page_table(struct table *table);
void page_data(struct table *table);

void page_picture(struct bytes png, const char *caption);

/* What follows goes to the top of the page. */
void page_summary(const char *title);
void page_finish(void);

/*
 * Figures, drawn by gnuplot; only if output_wanted(). Each leaves its script,
 * its data and its PNG in FIGURES. Scripts run in that directory and hold only
 * the lab's own words: a user's text, such as a file name, goes in no script.
 */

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
