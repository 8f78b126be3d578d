// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>

#include "base/errors.h"
#include "base/memory.h"
#include "base/printable.h"
#include "base/progress.h"

#define EXIT_USAGE 2

static __attribute__((__format__(printf, 1, 0))) void say(const char *format,
							  va_list args)
{
	char *message = new_string_va(format, args);
	char *shown = printable(message);

	progress_clear();
	fflush(stdout);
	fprintf(stderr, "lorenz-lab: %s\n", shown);
	free(shown);
	free(message);
}

void notice(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
}

void die(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	_Exit(EXIT_FAILURE);
}

void die_usage(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	say(format, args);
	va_end(args);
	fputs("Try 'lorenz-lab --help'.\n", stderr);
	_Exit(EXIT_USAGE);
}
