// SPDX-License-Identifier: GPL-2.0-only
/* Turning a report into one line that is safe to show. */
#include <stdarg.h>
#include <stdio.h>

#include "format.h"

/* A report has room for two of the longest paths. */
#define MAX_REPORT_SIZE 8192

static void (*show_line)(const char *line);

void report_through(void (*show)(const char *line))
{
	show_line = show;
}

/* Returns the length of the C0 or UTF-8 C1 control character at @text, or 0. */
static int control_length(const unsigned char *text)
{
	if (text[0] == 0xc2 && text[1] >= 0x80 && text[1] < 0xa0)
		return 2;
	return text[0] < ' ' || text[0] == 0x7f;
}

void escape_controls(char *line, size_t room, const char *text)
{
	const char *last = line + room - sizeof("\\xff");
	int to_escape = 0;

	for (const unsigned char *c = (const void *)text; *c && line <= last;
	     c++) {
		if (!to_escape)
			to_escape = control_length(c);
		if (to_escape) {
			line += snprintf(line, sizeof("\\xff"), "\\x%02x", *c);
			to_escape--;
		} else {
			*line++ = (char)*c;
		}
	}
	*line = '\0';
}

void report(const char *format, ...)
{
	char text[MAX_REPORT_SIZE], line[2 * MAX_REPORT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	escape_controls(line, sizeof(line), text);
	if (show_line)
		show_line(line);
}
