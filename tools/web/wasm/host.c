// SPDX-License-Identifier: GPL-2.0-only
/* What an operating system would give the command and libsodium. */
#include <sodium.h>
#include <stdlib.h>

#include "wasm.h"

/* JavaScript calls this before anything else. */
EXPORTED void start(void)
{
	report_through(host_report);
}

EXPORTED void *allocate(size_t size)
{
	return malloc(size);
}

EXPORTED void release(void *data, size_t size)
{
	sodium_memzero(data, size);
	free(data);
}

void randombytes_buf(void *const bytes, const size_t size)
{
	host_random(bytes, size);
}

void sodium_misuse(void)
{
	__builtin_trap();
}
