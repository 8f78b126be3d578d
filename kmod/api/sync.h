/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_SYNC_H
#define LORENZ_SYNC_H

#include <crypto/skcipher.h>

#include "cipher/backend.h"

/* A back end's own driver: runs @req on the calling thread. */
int lorenz_sync_crypt(const struct lz_backend *backend,
		      struct skcipher_request *req, bool decrypt);

/* NAME-wait: the same, but a large request that may sleep is queued. */
int lorenz_wait_crypt(struct skcipher_request *req, bool decrypt);

#endif
