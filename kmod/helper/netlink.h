/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_NETLINK_H
#define LORENZ_NETLINK_H

int lorenz_netlink_init(void);
void lorenz_netlink_exit(void);

#endif
