// SPDX-License-Identifier: GPL-2.0-only
#include <sys/param.h>

#include "text.h"

static struct armor_reader reader;

size_t text_room(size_t size)
{
	return MAX(ARMOR_TEXT_ROOM(size), ARMOR_BYTES_ROOM(size));
}

size_t text_write(char *text, const uint8_t *container, size_t size)
{
	struct armor_writer writer = { 0 };
	size_t length = armor_write(&writer, text, container, size);

	return length + armor_write_end(&writer, text + length);
}

bool text_is_armor(const uint8_t *start, size_t size)
{
	return !header_is_binary(start, size);
}

size_t text_read(uint8_t *bytes, const char *text, size_t size)
{
	if (!reader.offset)
		armor_choose_copy(&reader, text, size);
	return armor_read(&reader, bytes, text, size);
}

enum status text_check(bool end, const char *name)
{
	if (end || armor_stopped(&reader))
		return armor_check(&reader, name);
	return STATUS_OK;
}
