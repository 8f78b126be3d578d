// SPDX-License-Identifier: GPL-2.0-only
/* Guarded memory for secrets. */
#include <sodium.h>

#include "secret.h"

enum status secret_allocate(struct secret *secret, size_t room)
{
	secret->size = 0;
	secret->bytes = sodium_malloc(room);
	if (!secret->bytes)
		return fail(STATUS_SYSTEM, "out of memory");
	return STATUS_OK;
}

void secret_free(struct secret *secret)
{
	sodium_free(secret->bytes);
	secret->bytes = NULL;
	secret->size = 0;
}

bool secrets_equal(const struct secret *a, const struct secret *b)
{
	return a->size == b->size &&
	       !sodium_memcmp(a->bytes, b->bytes, a->size);
}
