/* SPDX-License-Identifier: GPL-2.0-only */
/* The NAME-batch drivers' part of struct skcipher_alg. */
#ifndef LORENZ_ASYNC_H
#define LORENZ_ASYNC_H

#include <crypto/skcipher.h>

#include "batch/client.h"

struct lorenz_courier;

struct lorenz_async_ctx {
	struct lorenz_client client;
	struct lorenz_courier *courier;
};

int lorenz_async_init_tfm(struct crypto_skcipher *tfm);
void lorenz_async_exit_tfm(struct crypto_skcipher *tfm);
int lorenz_async_crypt(struct skcipher_request *req, bool decrypt);

int lorenz_async_init(void);
void lorenz_async_exit(void);

#endif
