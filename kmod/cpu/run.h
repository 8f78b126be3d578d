/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_RUN_H
#define LORENZ_RUN_H

#include "span.h"

/* What happens between two sections. */
enum lorenz_pause {
	LORENZ_ATOMIC, /* nothing */
	LORENZ_YIELDING, /* other tasks may run */
	LORENZ_KILLABLE, /* the task may also be frozen, or be killed */
};

/* Freezes the task if suspend has waited for it. Returns -EINTR if it is killed. */
int lorenz_heed_signals(void);

/*
 * Runs @spans, which have one step count, to their ends. Allocates nothing, and
 * fails only if the task is killed, with -EINTR. Sequential spans are left
 * holding their last states.
 */
int lorenz_run(const struct lz_backend *backend, struct lorenz_span *spans,
	       unsigned int count, enum lorenz_pause pause);

/* Runs all of a request on the calling thread. */
int lorenz_run_request(const struct lz_backend *backend,
		       const struct lz_key *key, struct skcipher_request *req,
		       bool decrypt, enum lorenz_pause pause);

#endif
