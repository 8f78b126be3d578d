/* SPDX-License-Identifier: GPL-2.0-only */
/* Memory and strings. Running out ends the program. */
#ifndef LAB_MEMORY_H
#define LAB_MEMORY_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "basics.h"

struct bytes {
	uint8_t *data;
	size_t size;
};

/* Zeroed. */
void *allocate(size_t count, size_t size);
void *reallocate(void *old, size_t count, size_t size);
char *new_string(const char *format, ...) PRINTF_LIKE(1);
char *new_string_va(const char *format, va_list args)
	__attribute__((__format__(printf, 1, 0)));

#endif
