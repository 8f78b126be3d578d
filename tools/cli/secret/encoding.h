/* SPDX-License-Identifier: GPL-2.0-only */
/* The encodings in which editors save a secret that is text. */
#ifndef CLI_ENCODING_H
#define CLI_ENCODING_H

#include "format/password.h"
#include "secret.h"

/* Room for the longest password in UTF-32, and for blank lines after it. */
#define MAX_PASSWORD_TEXT (8 * (size_t)MAX_PASSWORD_SIZE)

struct byte_order_mark {
	const char *bytes;
	size_t size;
	const char *encoding;
};

/* Ends with an entry of size 0. */
extern const struct byte_order_mark byte_order_marks[];

/* The mark with which @text begins, or else that last entry. */
const struct byte_order_mark *find_byte_order_mark(const struct secret *text);

/*
 * Appends @size bytes of @text, converted, to @result, which has @room in all.
 * Gives 0 or a negative errno value: -E2BIG if they do not fit.
 */
int append_converted(struct secret *result, size_t room, const char *to,
		     const char *from, const uint8_t *text, size_t size);

/* Allocates @password. @text is in @encoding unless it has a byte-order mark. */
enum status password_decode(struct secret *password, const struct secret *text,
			    const char *encoding, const char *source);

#endif
