/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* OpenCL, found at run time: its devices, and its errors put into words. */
#ifndef LZ_OPENCL_DRIVER_H
#define LZ_OPENCL_DRIVER_H

#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>

#include "gpu/gpu.h"

struct lz_opencl_api {
#define DRIVER_FUNCTION(name) __typeof__(name) *(name)
#include "functions.h"
};

int lz_opencl_load(struct lz_opencl_api *api);

/* Counts the devices that have doubles, and finds the one that is picked. */
int lz_opencl_find(const struct lz_opencl_api *api, cl_device_id *device,
		   struct lz_pick *pick);

/* Turns a function's result into 0, or a negative errno through lz_fail(). */
int lz_opencl_check(const char *function, cl_int result);

#endif
