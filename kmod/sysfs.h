/* SPDX-License-Identifier: GPL-2.0-only */
/* The module's parameters and counters, which every layer uses. */
#ifndef LORENZ_SYSFS_H
#define LORENZ_SYSFS_H

#include "uapi/lorenz_netlink.h"

/* These change at any time, through sysfs or netlink: use READ_ONCE(). */
struct lorenz_params {
	unsigned int threshold;
	unsigned int threshold16;
	unsigned int timeout_ms;
	unsigned int queue_depth;
};

extern struct lorenz_params lorenz_params;

/* Returns the fewest lanes that are worth offloading. */
unsigned int lorenz_threshold(u32 steps);

#define LORENZ_FIRST_COUNTER LORENZ_C_SYNC_REQUESTS

/* @route is the BATCHES counter of a way to run batches. */
void lorenz_count_batch(enum lorenz_nl_counter route, unsigned int lanes,
			unsigned int bytes);
void lorenz_count(enum lorenz_nl_counter counter, u64 amount);
u64 lorenz_counter_read(enum lorenz_nl_counter counter);

int lorenz_counters_init(void);
void lorenz_counters_exit(void);

#endif
