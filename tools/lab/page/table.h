/* SPDX-License-Identifier: GPL-2.0-only */
/* Tables of results, and their three forms. */
#ifndef LAB_TABLE_H
#define LAB_TABLE_H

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
void table_free(struct table *table);

void table_put_text(const struct table *table, FILE *file);
void table_put_html(const struct table *table, FILE *file);

/* As a member of an object: the id, then an array with an object a row. */
void table_put_json(const struct table *table, FILE *file);

#endif
