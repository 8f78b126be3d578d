/* SPDX-License-Identifier: GPL-2.0-only */
/* What every part of the lab uses. A failure in here ends the program. */
#ifndef LAB_BASE_H
#define LAB_BASE_H

#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "basics.h"

static inline size_t min_size(size_t a, size_t b)
{
	return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
	return a > b ? a : b;
}

static inline size_t divide_up(size_t a, size_t b)
{
	return (a + b - 1) / b;
}

/* memory.c allocates. */

struct bytes {
	uint8_t *data;
	size_t size;
};

/* The memory from allocate() is zeroed. */
void *allocate(size_t count, size_t size);
void *reallocate(void *old, size_t count, size_t size);
void *duplicate(const void *data, size_t size);
char *new_string(const char *format, ...) PRINTF_LIKE(1);
char *new_string_va(const char *format, va_list args)
	__attribute__((__format__(printf, 1, 0)));

/* messages.c writes to standard error. */

#define EXIT_USAGE 2
#define die(...) quit(EXIT_FAILURE, __VA_ARGS__)
#define die_usage(...) quit(EXIT_USAGE, __VA_ARGS__)

NORETURN void quit(int status, const char *format, ...) PRINTF_LIKE(2);
void notice(const char *format, ...) PRINTF_LIKE(1);

/* Returns a copy in UTF-8, with \xNN for each byte that cannot be shown. */
char *printable(const char *text);

void progress_enable(void);

/* Announces a stage of @total units of work. A short stage may give 0. */
void progress_stage(const char *name, uint64_t total);

/* The Lorenz variants call this for every byte that they process. */
void progress_add(uint64_t units);

/* Makes way for other output on the terminal. */
void progress_clear(void);

/* files.c reads and writes whole files. */

/* Reads all of a file or pipe, which must have 1 to @limit bytes. */
struct bytes read_file(const char *path, size_t limit);

/* Call this before long work whose result write_file() would refuse. */
void check_writable(const char *path, bool replace);

/* A regular file appears whole or not at all. */
void write_file(const char *path, struct bytes bytes, bool replace);

/* Writes the new file @unfinished, and renames it over @path, even if a link. */
void replace_file(const char *path, const char *unfinished, struct bytes bytes);

void write_stdout(const void *data, size_t size);

/* random.c is seeded, so that every result but a timing can be repeated. */

/* The streams are independent: a new experiment takes a new one. */
enum random_stream {
	MAIN_STREAM,
	BLOCKS_STREAM,
	SCATTER_STREAM,
	DAMAGE_STREAM,
	RANDOM_STREAMS
};

void random_seed(uint64_t seed);
/* Chooses the stream for what follows. Go back to the main one afterwards. */
void random_use(enum random_stream stream);
void random_fill(void *data, size_t size);
double random_between(double low, double high);

#endif
