// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/errors.h"
#include "image/notes.h"

void notes_add(struct notes *notes, const char *format, ...)
{
	char text[NOTE_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	for (size_t i = 0; i < notes->count; i++)
		if (!strcmp(notes->text[i], text))
			return;
	if (notes->count == MAX_NOTES)
		die("bug: too many notes on a picture");
	memcpy(notes->text[notes->count++], text, strlen(text) + 1);
}

void notes_tell(const struct notes *notes, const char *path)
{
	for (size_t i = 0; i < notes->count; i++)
		notice("%s: %s", path, notes->text[i]);
}
