// SPDX-License-Identifier: GPL-2.0-only
/* Allocation that ends the program when memory runs out. */
#include "base/base.h"

static void *or_die(void *memory)
{
	if (memory)
		return memory;
	fputs("lorenz-lab: out of memory\n", stderr);
	_Exit(EXIT_FAILURE);
}

void *allocate(size_t count, size_t size)
{
	return or_die(calloc(max_size(count, 1), size));
}

void *reallocate(void *old, size_t count, size_t size)
{
	return or_die(reallocarray(old, count, size));
}

void *duplicate(const void *data, size_t size)
{
	return memcpy(allocate(size, 1), data, size);
}

char *new_string_va(const char *format, va_list args)
{
	char *string;

	return or_die(vasprintf(&string, format, args) < 0 ? NULL : string);
}

char *new_string(const char *format, ...)
{
	va_list args;
	char *string;

	va_start(args, format);
	string = new_string_va(format, args);
	va_end(args);
	return string;
}
