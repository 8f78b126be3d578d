// SPDX-License-Identifier: GPL-2.0-only
/* Putting armor on, and keeping binary data off a terminal. */
#include <sys/param.h>
#include <utf8proc.h>

#include "io.h"

#define ARMOR_PIECE_SIZE 4096

/* If a write's edge cuts a character, up to this many bytes look invalid. */
#define MAX_CUT_BYTES 3

static enum status flush_text(struct writer *writer)
{
	size_t size = writer->text_size;

	writer->text_size = 0;
	return output_write(writer->output, writer->text, size);
}

/* Armor is buffered, which also keeps it apart from a message being typed. */
static enum status write_armor(struct writer *writer, const uint8_t *bytes,
			       size_t size)
{
	enum status status = STATUS_OK;

	for (size_t done = 0; done < size && !status;
	     done += ARMOR_PIECE_SIZE) {
		if (sizeof(writer->text) - writer->text_size <
		    ARMOR_TEXT_ROOM(ARMOR_PIECE_SIZE))
			status = flush_text(writer);
		writer->text_size += armor_write(
			&writer->armor, writer->text + writer->text_size,
			bytes + done, MIN(size - done, ARMOR_PIECE_SIZE));
	}
	return status;
}

/* Some invalid UTF-8 is allowed, for text in a legacy code page. */
static bool is_text(const uint8_t *bytes, size_t size)
{
	size_t invalid = 0;

	for (size_t at = 0; at < size;) {
		utf8proc_int32_t c;
		ssize_t length = utf8proc_iterate(bytes + at, size - at, &c);

		if (length < 0)
			invalid++;
		else if (utf8proc_category(c) == UTF8PROC_CATEGORY_CC &&
			 (c < '\t' || c > '\r'))
			return false;
		at += MAX(length, 1);
	}
	return invalid <= size / 3 + MAX_CUT_BYTES;
}

enum status writer_writev(struct writer *writer, struct iovec *iov,
			  size_t count)
{
	enum status status = STATUS_OK;

	for (size_t i = 0; i < count && !status; i++) {
		if (writer->writing == WRITE_ARMOR)
			status = write_armor(writer, iov[i].iov_base,
					     iov[i].iov_len);
		else if (writer->writing == WRITE_ONLY_TEXT &&
			 !is_text(iov[i].iov_base, iov[i].iov_len))
			status = fail(
				STATUS_REFUSED,
				"binary data is not written to a terminal; use -o FILE or a pipe, or -o - to show it anyway");
	}
	if (status || writer->writing == WRITE_ARMOR)
		return status;
	return output_writev(writer->output, iov, count);
}

enum status writer_end(struct writer *writer)
{
	if (writer->writing != WRITE_ARMOR)
		return STATUS_OK;
	writer->text_size += armor_write_end(&writer->armor,
					     writer->text + writer->text_size);
	return flush_text(writer);
}
