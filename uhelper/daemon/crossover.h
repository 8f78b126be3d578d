/* SPDX-License-Identifier: GPL-2.0-only */
/* The batch sizes from which offloading pays, and up to which it is on time. */
#ifndef LORENZD_CROSSOVER_H
#define LORENZD_CROSSOVER_H

#include "kernel/status.h"
#include "lorenz.h"

/* The fewest lanes, up to @most, at which @engine beats the module; or never. */
int crossover_measure(u32 *threshold, struct lorenz_engine *engine,
		      struct lz_netlink *nl, u32 steps, u32 most);

/* The largest job of which @engine runs @jobs well within the time-out. */
int crossover_job_size(u32 *bytes, struct lorenz_engine *engine, u32 jobs,
		       u32 timeout_ms);

#endif
