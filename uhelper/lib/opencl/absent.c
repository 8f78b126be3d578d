// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The opencl engine of a library that was built without OpenCL's headers. */
#include <errno.h>

#include "engine.h"

int lz_opencl_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	return lz_fail(
		-ENODEV,
		"OpenCL was left out of this build: install its headers, and build again");
}
