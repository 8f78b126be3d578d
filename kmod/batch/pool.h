/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_POOL_H
#define LORENZ_POOL_H

#include "queue.h"

/* Call after making lanes ready: some worker will then look at the queues. */
void lorenz_pool_wake(void);

const struct lz_backend *lorenz_pool_backend(void);

/*
 * Workers run lanes on @widest. But first they offer them to @offload, which
 * returns true if it has taken some from the queue to be run elsewhere.
 */
int lorenz_pool_init(const struct lz_backend *widest,
		     bool (*offload)(u32 steps));
void lorenz_pool_exit(void);

#endif
