/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_RUN_H
#define LORENZ_RUN_H

#include "span.h"

/*
 * Runs @spans, which have one step count, to their ends. Allocates nothing and
 * cannot fail. Sequential spans are left holding their last states.
 */
void lorenz_run(const struct lz_backend *backend, struct lorenz_span *spans,
		unsigned int count, bool may_sleep);

/* Runs all of a request on the calling thread. */
int lorenz_run_request(const struct lz_backend *backend,
		       const struct lz_key *key, struct skcipher_request *req,
		       bool decrypt);

#endif
