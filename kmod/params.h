/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_PARAMS_H
#define LORENZ_PARAMS_H

#include <linux/types.h>

/* These change at any time, through sysfs or netlink: use READ_ONCE(). */
struct lorenz_params {
	unsigned int threshold;
	unsigned int threshold16;
	unsigned int timeout_ms;
	unsigned int queue_depth;
};

extern struct lorenz_params lorenz_params;

/* The fewest lanes that are worth offloading. */
unsigned int lorenz_threshold(u32 steps);

#endif
