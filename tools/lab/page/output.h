/* SPDX-License-Identifier: GPL-2.0-only */
/* The directory that a command writes into, and text in its formats. */
#ifndef LAB_OUTPUT_H
#define LAB_OUTPUT_H

#include <stdio.h>

#include <stdbool.h>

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

#endif
