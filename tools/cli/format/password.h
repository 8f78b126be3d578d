/* SPDX-License-Identifier: GPL-2.0-only */
/* A password: one line of UTF-8. */
#ifndef FORMAT_PASSWORD_H
#define FORMAT_PASSWORD_H

#include <stdbool.h>
#include <stdint.h>

#include "status.h"

#define MAX_PASSWORD_SIZE 1024

/* Shortens *@size to the line of @text, or refuses it. */
enum status password_check(const uint8_t *text, size_t *size,
			   const char *source);
enum status password_too_long(const char *source);

/* Whether it begins or ends with a blank, which an editor does not show. */
bool password_is_padded(const uint8_t *password, size_t size);

static inline bool is_line_end(uint8_t byte)
{
	return byte == '\n' || byte == '\r';
}

static inline bool is_blank(uint8_t byte)
{
	return byte == ' ' || byte == '\t';
}

#endif
