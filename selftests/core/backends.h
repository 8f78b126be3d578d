/* SPDX-License-Identifier: GPL-2.0-only */
/* What the core's tests share. */
#ifndef TEST_BACKENDS_H
#define TEST_BACKENDS_H

#include "cipher/backend.h"

/* Calls @test on each back end that can run here, and skips the others. */
void test_backends(void (*test)(const struct lz_backend *backend));

/* Allocates exactly @size bytes, so that ASan sees an overrun, or aborts. */
void *must_alloc(size_t size);

#endif
