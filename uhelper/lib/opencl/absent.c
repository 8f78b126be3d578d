// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The opencl engine of a library that was built without OpenCL's headers. */
#include <errno.h>

#include "engine.h"

int lz_opencl_open(struct lorenz_engine **engine, unsigned int index)
{
	return lz_fail(
		-ENODEV,
		"OpenCL was left out of this build: install its headers, and build again");
}

int lz_opencl_open_gpu(struct lorenz_engine **engine)
{
	return lz_opencl_open(engine, 0);
}
