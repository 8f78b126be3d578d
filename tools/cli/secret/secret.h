/* SPDX-License-Identifier: GPL-2.0-only */
/* Keys and passwords, in memory that is locked if possible, and wiped. */
#ifndef CLI_SECRET_H
#define CLI_SECRET_H

#include <stdbool.h>
#include <stdint.h>

#include "format/status.h"

/* Zeroed to begin with. Call secret_free() even if filling it fails. */
struct secret {
	uint8_t *bytes;
	size_t size;
};

enum status secret_allocate(struct secret *secret, size_t room);
void secret_free(struct secret *secret);
bool secrets_equal(const struct secret *a, const struct secret *b);

#endif
