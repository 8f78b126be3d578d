/* SPDX-License-Identifier: GPL-2.0-only */
/* Tables of results, and their forms. */
#ifndef LAB_TABLE_H
#define LAB_TABLE_H

#include <stdarg.h>
#include <stdio.h>

#include "basics.h"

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

/* The lab's own sentence for a cell, with "n/a" for each NaN in it. free() it. */
char *table_sentence(const char *format, va_list args)
	__attribute__((__format__(printf, 1, 0)));

void table_free(struct table *table);

void table_put_text(const struct table *table, FILE *file);
void table_put_html(const struct table *table, FILE *file);

/* As a member of an object: the id, then an array with an object a row. */
void table_put_json(const struct table *table, FILE *file);

/* Writes ID.csv and ID.tex in TABLES, with the rows in their first order. */
void table_save(const struct table *table);

#endif
