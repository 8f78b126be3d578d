/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * How things end, and the line that explains it.
 *
 * This folder is the lowest layer. It works on memory alone, with no files,
 * threads, signals or terminal, so that the web page can run it too.
 */
#ifndef FORMAT_STATUS_H
#define FORMAT_STATUS_H

#include <stddef.h>

/* As in basics.h, which needs an operating system. */
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* The command's exit statuses. Scripts rely on these numbers. */
enum status {
	STATUS_OK = 0,
	STATUS_SYSTEM = 1,
	STATUS_USAGE = 2,
	STATUS_WRONG_KEY = 3,
	STATUS_DAMAGED = 4,
	STATUS_UNSUPPORTED = 5,
	STATUS_ENGINE = 6,
	STATUS_REFUSED = 7,
};

/* Until this is called, reports go nowhere. */
void report_through(void (*show)(const char *line));

/* One line. Control characters, as in file names, are escaped. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports a failure where it is found; callers only pass the status on. */
#define fail(status, ...) (report(__VA_ARGS__), (status))

/* Copies as much of @text as fits in @room, with controls written as \xNN. */
void escape_controls(char *line, size_t room, const char *text);

#endif
