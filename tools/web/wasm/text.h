/* SPDX-License-Identifier: GPL-2.0-only */
/* The command's armor, for JavaScript. A worker reads one text in its life. */
#ifndef WEB_TEXT_H
#define WEB_TEXT_H

#include "format/armor.h"
#include "host.h"

/* Enough for what text_write() or text_read() makes of @size bytes. */
EXPORTED size_t text_room(size_t size);

/* Armors a whole container, and gives the size of the text. */
EXPORTED size_t text_write(char *text, const uint8_t *container, size_t size);

/* From a file's first bytes: whether it is for text_read(). */
EXPORTED bool text_is_armor(const uint8_t *start, size_t size);

/*
 * Takes the next piece of the text, and gives the size of its bytes. The first
 * piece is the whole text, or has at least MAX_TEXT_BEFORE_ARMOR bytes.
 */
EXPORTED size_t text_read(uint8_t *bytes, const char *text, size_t size);

/* Explains any fault so far. Only at the @end is a missing part one. */
EXPORTED enum status text_check(bool end, const char *name);

#endif
