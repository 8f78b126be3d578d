/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* NVIDIA's driver, found at run time, and its errors put into words. */
#ifndef LZ_CUDA_DRIVER_H
#define LZ_CUDA_DRIVER_H

#include <cuda.h>

struct lz_cuda_api {
#define DRIVER_FUNCTION(name) __typeof__(name) *(name)
#include "functions.h"
	/* These may be NULL: without them the first GPU still works. */
	__typeof__(cuDeviceGetCount) *cuDeviceGetCount;
	__typeof__(cuDriverGetVersion) *cuDriverGetVersion;
};

/* Loads the driver, and initialises it. */
int lz_cuda_load(struct lz_cuda_api *api);

/* Calls the driver, and gives 0 or a negative errno through lz_fail(). */
#define lz_cuda_call(api, function, ...) \
	lz_cuda_check(api, #function, (api)->function(__VA_ARGS__))

int lz_cuda_check(const struct lz_cuda_api *api, const char *function,
		  CUresult result);

#endif
