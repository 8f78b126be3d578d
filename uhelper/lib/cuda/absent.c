// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The cuda engine of a library that was built without nvcc. */
#include <errno.h>

#include "engine.h"

int lz_cuda_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	return lz_fail(
		-ENODEV,
		"CUDA was left out of this build: install the CUDA toolkit, and build again");
}
