/* SPDX-License-Identifier: GPL-2.0-only */
/* The batch size from which offloading pays. */
#ifndef LORENZD_CROSSOVER_H
#define LORENZD_CROSSOVER_H

#include "kernel/status.h"
#include "lorenz.h"

/* The fewest lanes, up to @most, at which @engine beats the module; or never. */
int crossover_measure(u32 *threshold, struct lorenz_engine *engine,
		      struct lz_netlink *nl, u32 steps, u32 most);

#endif
