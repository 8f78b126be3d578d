/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The writing side of lorenz_error(). */
#ifndef LORENZ_FAIL_H
#define LORENZ_FAIL_H

/* Sets this thread's lorenz_error() and returns @err, a negative errno. */
int lz_fail(int err, const char *format, ...)
	__attribute__((__format__(printf, 2, 3)));

struct lz_error {
	char text[512];
};

/* This is what lorenz_error() gives. Copy it to keep a reason for later. */
extern __thread struct lz_error lz_last_error;

#define lz_error_save(saved) (*(saved) = lz_last_error)

#endif
