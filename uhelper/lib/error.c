// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Each thread's last error. */
#include <stdarg.h>
#include <stdio.h>

#include "fail.h"
#include "lorenz.h"

static __thread struct lz_error last_error = { "no error" };

int lz_fail(int err, const char *format, ...)
{
	/* An argument may be lorenz_error() itself. */
	struct lz_error message = { "" };
	va_list args;

	va_start(args, format);
	vsnprintf(message.text, sizeof(message.text), format, args);
	va_end(args);
	last_error = message;
	return err;
}

void lz_error_save(struct lz_error *saved)
{
	*saved = last_error;
}

void lz_error_restore(const struct lz_error *saved)
{
	last_error = *saved;
}

const char *lorenz_error(void)
{
	return last_error.text;
}
