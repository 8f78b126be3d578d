/* SPDX-License-Identifier: GPL-2.0-only */
/* Whole files. Any failure ends the program. */
#ifndef LAB_FILES_H
#define LAB_FILES_H

#include "base/memory.h"

/* All of a file or pipe, which must have 1 to @limit bytes. */
struct bytes read_file(const char *path, size_t limit);

/* To be called before long work whose result write_file() would refuse. */
void check_writable(const char *path, bool replace);

/* A regular file appears whole or not at all. */
void write_file(const char *path, struct bytes bytes, bool replace);

#endif
