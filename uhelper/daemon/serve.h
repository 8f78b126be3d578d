/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZD_SERVE_H
#define LORENZD_SERVE_H

#include "kernel/netlink.h"
#include "lorenz.h"
#include "options.h"

enum outcome {
	SERVING, /* never returned */
	DRAINED, /* after a signal */
	DETACHED, /* the module went, or the socket lost messages */
	ENGINE_FAILED,
	ENGINE_WRONG, /* it was caught giving wrong bytes */
	CANNOT_SERVE, /* lorenz_error() says why */
};

/*
 * From here on SIGTERM and SIGINT end the daemon at once, whatever it is waiting
 * for. Only while it is attached are they read from the descriptor returned, so
 * that jobs can be finished.
 */
int catch_signals(void);

/*
 * Attaches, serves and closes @nl, which gives any job left back to the kernel.
 * @signals is that descriptor. Sets @delivered once the kernel has taken a result.
 */
enum outcome serve(struct lz_netlink *nl, struct lorenz_engine *engine,
		   const struct options *options, int signals, bool *delivered);

#endif
