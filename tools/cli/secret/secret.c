// SPDX-License-Identifier: GPL-2.0-only
/* Guarded memory for secrets, and converting their text within that memory. */
#include <errno.h>
#include <iconv.h>
#include <sodium.h>
#include <string.h>

#include "secret.h"

enum status secret_allocate(struct secret *secret, size_t room)
{
	secret->size = 0;
	secret->bytes = sodium_malloc(room);
	if (!secret->bytes)
		return fail(STATUS_SYSTEM, "out of memory");
	return STATUS_OK;
}

void secret_free(struct secret *secret)
{
	sodium_free(secret->bytes);
	secret->bytes = NULL;
	secret->size = 0;
}

bool secrets_equal(const struct secret *a, const struct secret *b)
{
	return a->size == b->size &&
	       !sodium_memcmp(a->bytes, b->bytes, a->size);
}

const struct byte_order_mark byte_order_marks[] = {
	{ "\xef\xbb\xbf", 3, "UTF-8" },
	/* UTF-32LE comes first, since its mark begins with that of UTF-16LE. */
	{ "\xff\xfe\x00\x00", 4, "UTF-32LE" },
	{ "\x00\x00\xfe\xff", 4, "UTF-32BE" },
	{ "\xff\xfe", 2, "UTF-16LE" },
	{ "\xfe\xff", 2, "UTF-16BE" },
	{ "", 0, "UTF-8" },
};

const struct byte_order_mark *find_byte_order_mark(const struct secret *text)
{
	const struct byte_order_mark *mark = byte_order_marks;

	while (text->size < mark->size ||
	       memcmp(text->bytes, mark->bytes, mark->size) != 0)
		mark++;
	return mark;
}

int append_converted(struct secret *result, size_t room, const char *to,
		     const char *from, const uint8_t *text, size_t size)
{
	char *in = (char *)text, *out = (char *)result->bytes + result->size;
	iconv_t converter = iconv_open(to, from);
	size_t left = room - result->size;
	int err = 0;

	if ((intptr_t)converter == -1)
		return -ENOTSUP;
	if (iconv(converter, &in, &size, &out, &left) == (size_t)-1)
		err = -errno;
	iconv_close(converter);
	result->size = room - left;
	return err;
}

enum status password_decode(struct secret *password, const struct secret *text,
			    const char *encoding, const char *source)
{
	const struct byte_order_mark *mark = find_byte_order_mark(text);
	enum status status;
	int err;

	if (text->size >= MAX_PASSWORD_TEXT)
		return password_too_long(source);
	status = secret_allocate(password, MAX_PASSWORD_TEXT);
	if (status)
		return status;
	if (mark->size)
		encoding = mark->encoding;
	err = append_converted(password, MAX_PASSWORD_TEXT, "UTF-8", encoding,
			       text->bytes + mark->size,
			       text->size - mark->size);
	if (err == -ENOTSUP)
		return fail(STATUS_SYSTEM, "cannot convert a password from %s",
			    encoding);
	if (err == -E2BIG)
		return password_too_long(source);
	if (err || memchr(password->bytes, '\0', password->size))
		return fail(
			STATUS_USAGE,
			"%s: the password is not %s text; use UTF-8, UTF-16 with a byte-order mark, or --key-file for a binary key",
			source, encoding);
	return password_check(password->bytes, &password->size, source);
}
