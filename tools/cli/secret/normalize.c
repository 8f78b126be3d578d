// SPDX-License-Identifier: GPL-2.0-only
/* Normalisation by utf8proc, whose simpler calls leave copies on the heap. */
#include <utf8proc.h>

#include "normalize.h"

/* No character's canonical decomposition is longer. */
#define MAX_EXPANSION 4

enum status password_normalize(struct secret *result,
			       const struct secret *password,
			       enum normal_form form)
{
	utf8proc_option_t options = UTF8PROC_STABLE |
				    (form == FORM_NFC ? UTF8PROC_COMPOSE :
							UTF8PROC_DECOMPOSE);
	utf8proc_ssize_t room = MAX_EXPANSION * password->size, size;
	utf8proc_int32_t *characters;
	/* utf8proc_reencode() adds a terminator. */
	enum status status = secret_allocate(result,
					     (room + 1) * sizeof(*characters));

	if (status)
		return status;
	characters = (void *)result->bytes;
	size = utf8proc_decompose(password->bytes, password->size, characters,
				  room, options);
	if (size < 0 || size > room)
		return fail(STATUS_USAGE, "the password is not Unicode text");
	result->size = utf8proc_reencode(characters, size, options);
	return STATUS_OK;
}
