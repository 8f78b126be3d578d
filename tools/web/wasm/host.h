/* SPDX-License-Identifier: GPL-2.0-only */
/* Where C meets JavaScript, whose side is worker/core.js. */
#ifndef WEB_HOST_H
#define WEB_HOST_H

#include <stddef.h>

#define EXPORTED __attribute__((__visibility__("default")))
#define IMPORTED(name) __attribute__((__import_name__(#name)))

IMPORTED(report) void host_report(const char *line);
IMPORTED(progress) void host_progress(size_t bytes);
IMPORTED(random) void host_random(void *bytes, size_t size);

/* Comes before any other call. */
EXPORTED void start(void);

/* NULL if there is no memory. */
EXPORTED void *allocate(size_t size);

/* Wipes, then frees. */
EXPORTED void release(void *data, size_t size);

#endif
