// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Stands in for the engines that the build has left out. */
#include <errno.h>

#include "engine.h"

#ifndef HAVE_CUDA
int lz_cuda_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	return lz_fail(
		-ENODEV,
		"CUDA was left out of this build: install the CUDA toolkit, and build again");
}
#endif

#ifndef HAVE_OPENCL
int lz_opencl_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	return lz_fail(
		-ENODEV,
		"OpenCL was left out of this build: install its headers, and build again");
}
#endif
