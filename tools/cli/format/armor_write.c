// SPDX-License-Identifier: GPL-2.0-only
/* Writing armor, in its one canonical form. */
#include <sodium.h>
#include <string.h>

#include "armor.h"

static char *write_line(struct armor_writer *writer, char *text)
{
	sodium_bin2base64(text, ARMOR_LINE_DIGITS + 1, writer->line,
			  writer->line_size, sodium_base64_VARIANT_ORIGINAL);
	writer->line_size = 0;
	text += strlen(text);
	*text++ = '\n';
	return text;
}

size_t armor_write(struct armor_writer *writer, char *text, const void *bytes,
		   size_t size)
{
	const uint8_t *next = bytes;
	char *end = text;

	if (!writer->begun)
		end = stpcpy(end, ARMOR_BEGIN "\n");
	writer->begun = true;

	while (size) {
		size_t room = ARMOR_LINE_BYTES - writer->line_size;
		size_t part = size < room ? size : room;

		memcpy(writer->line + writer->line_size, next, part);
		writer->line_size += part;
		next += part;
		size -= part;
		if (part == room)
			end = write_line(writer, end);
	}
	return end - text;
}

size_t armor_write_end(struct armor_writer *writer, char *text)
{
	char *end = writer->line_size ? write_line(writer, text) : text;

	return stpcpy(end, ARMOR_END "\n") - text;
}
