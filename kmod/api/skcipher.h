/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_SKCIPHER_H
#define LORENZ_SKCIPHER_H

#include "cipher/backend.h"

/*
 * Registers every variant on each of @backends, in rising priority, and on the
 * two drivers that use the queue above them. Fails only if none is registered.
 */
int lorenz_skciphers_init(const struct lz_backend *const *backends,
			  unsigned int count);
void lorenz_skciphers_exit(void);

#endif
