// SPDX-License-Identifier: GPL-2.0-only
/* For other architectures, which have only the integer back end. */
#include <linux/init.h>

#include "fpu.h"

unsigned int __init lorenz_fpu_backends(const struct lz_backend *list[])
{
	return 0;
}

bool lorenz_fpu_begin(struct lorenz_fpu *fpu)
{
	return false;
}

void lorenz_fpu_end(struct lorenz_fpu *fpu)
{
}
