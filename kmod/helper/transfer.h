/* SPDX-License-Identifier: GPL-2.0-only */
/* The commands that concern one job: READ, RESULT and FAIL. */
#ifndef LORENZ_TRANSFER_H
#define LORENZ_TRANSFER_H

#include <net/genetlink.h>

int lorenz_transfer_read(const struct genl_family *family, struct sk_buff *skb,
			 struct genl_info *info);
int lorenz_transfer_result(struct sk_buff *skb, struct genl_info *info);
int lorenz_transfer_fail(struct sk_buff *skb, struct genl_info *info);

#endif
