/* SPDX-License-Identifier: GPL-2.0-only */
/* The drivers that the module registers with the crypto API. */
#ifndef LORENZ_API_H
#define LORENZ_API_H

#include <crypto/internal/skcipher.h>

#include "batch/batch.h"

/* skcipher.c */

/*
 * Registers every variant on each of @backends, in rising priority, and on the
 * two drivers that use the queue above them. Fails only if none is registered.
 */
int lorenz_skciphers_init(const struct lz_backend *const *backends,
			  unsigned int count);
void lorenz_skciphers_exit(void);

/* sync.c */

/*
 * Runs @req on the calling thread. NAME-wait has no @backend of its own: it uses
 * the widest, or queues a large request that may sleep and waits for it.
 */
int lorenz_sync_crypt(const struct lz_backend *backend,
		      struct skcipher_request *req, bool decrypt);

/* async.c has the NAME-batch drivers. */

struct lorenz_async_ctx {
	struct lorenz_client client;
	struct lorenz_courier *courier;
};

/* This adds to what every driver does for a new transform. */
int lorenz_async_init_tfm(struct crypto_skcipher *tfm);
void lorenz_async_exit_tfm(struct crypto_skcipher *tfm);

int lorenz_async_crypt(struct skcipher_request *req, bool decrypt);

int lorenz_async_init(void);
void lorenz_async_exit(void);

#endif
