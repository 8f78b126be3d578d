// SPDX-License-Identifier: GPL-2.0-only
/* What may be a password. */
#include "password.h"

enum status password_too_long(const char *source)
{
	return fail(STATUS_USAGE,
		    "%s: the password is too long: the limit is %d bytes",
		    source, MAX_PASSWORD_SIZE);
}

/* Where the file could mean two things, a wrong guess locks the user out. */
enum status password_check(const uint8_t *text, size_t *size,
			   const char *source)
{
	const uint8_t *byte = text, *end = text + *size;

	for (; byte < end && !is_line_end(*byte); byte++)
		if ((*byte < ' ' && *byte != '\t') || *byte == 0x7f)
			return fail(STATUS_USAGE,
				    "%s: the password has a control character",
				    source);
	*size = byte - text;

	for (; byte < end; byte++)
		if (!is_line_end(*byte) && !is_blank(*byte))
			return fail(
				STATUS_USAGE,
				"%s: there is more than one line; keep only the password",
				source);
	if (!*size)
		return fail(STATUS_USAGE, "%s: the password is empty", source);
	return *size > MAX_PASSWORD_SIZE ? password_too_long(source) :
					   STATUS_OK;
}

bool password_is_padded(const uint8_t *password, size_t size)
{
	return is_blank(password[0]) || is_blank(password[size - 1]);
}
