/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The writing side of lorenz_error(). */
#ifndef LORENZ_FAIL_H
#define LORENZ_FAIL_H

/* Sets this thread's lorenz_error() and returns @err, a negative errno. */
int lz_fail(int err, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));

/* Around steps that may fail, in a call that succeeds all the same. */
struct lz_error {
	char text[512];
};

void lz_error_save(struct lz_error *saved);
void lz_error_restore(const struct lz_error *saved);

#endif
