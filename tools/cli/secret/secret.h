/* SPDX-License-Identifier: GPL-2.0-only */
/* Keys and passwords, in memory that is locked if possible, and wiped. */
#ifndef CLI_SECRET_H
#define CLI_SECRET_H

#include "format/format.h"

/* secret.c */

/* A secret begins zeroed. Call secret_free() even if filling it fails. */
struct secret {
	uint8_t *bytes;
	size_t size;
};

enum status secret_allocate(struct secret *secret, size_t room);
void secret_free(struct secret *secret);
bool secrets_equal(const struct secret *a, const struct secret *b);

/* This holds the longest password in UTF-32, and blank lines after it. */
#define MAX_PASSWORD_TEXT (8 * (size_t)MAX_PASSWORD_SIZE)

struct byte_order_mark {
	const char *bytes;
	size_t size;
	const char *encoding;
};

/* The table ends with an entry of size 0, which stands for no mark. */
extern const struct byte_order_mark byte_order_marks[];

/* Returns the mark with which @text begins, or else that last entry. */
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

/* unlock.c: both return STATUS_WRONG_KEY without reporting it. */

/* Tries the password as given, then in Unicode's NFC and NFD if those differ. */
enum status unlock_with_password(struct container_keys *keys,
				 const struct header *header,
				 const struct secret *password);

/*
 * Tries the key as given, then with other line ends and byte-order marks. If
 * one of those matches, and @key_name is not NULL, a warning says which.
 */
enum status unlock_with_key(struct container_keys *keys,
			    const struct header *header,
			    const struct secret *key, const char *key_name);

#endif
