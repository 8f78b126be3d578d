// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Each thread's last error. */
#include <stdarg.h>
#include <stdio.h>

#include "basics.h"
#include "lorenz.h"

__thread struct lz_error lz_last_error = { "no error" };

int lz_fail(int err, const char *format, ...)
{
	/* An argument may be lorenz_error() itself, so the text is made apart. */
	struct lz_error message = { "" };
	va_list args;

	va_start(args, format);
	vsnprintf(message.text, sizeof(message.text), format, args);
	va_end(args);
	lz_last_error = message;
	return err;
}

const char *lorenz_error(void)
{
	return lz_last_error.text;
}
