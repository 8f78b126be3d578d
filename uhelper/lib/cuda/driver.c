// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <dlfcn.h>
#include <errno.h>

#include "driver.h"
#include "gpu/gpu.h"

#define DRIVER_LIBRARY "libcuda.so.1"
#define NODES "/dev/nvidia{ctl,-uvm,[0-9]*}"

/* Goes with the PTX version and target that embed-ptx declares. */
#define REQUIREMENT \
	"a driver for CUDA 11.0 and compute capability 5.0 are needed"

static const struct {
	CUresult result;
	int err;
	const char *advice;
} explanations[] = {
	{ CUDA_ERROR_NO_DEVICE, -ENODEV, "no NVIDIA GPU is visible" },
	{ CUDA_ERROR_STUB_LIBRARY, -ENODEV,
	  DRIVER_LIBRARY " is the toolkit's stub: install the NVIDIA driver" },
	{ CUDA_ERROR_SYSTEM_DRIVER_MISMATCH, -ENXIO,
	  "the NVIDIA library and kernel module differ in version: reboot" },
	{ CUDA_ERROR_UNSUPPORTED_PTX_VERSION, -ENODEV, REQUIREMENT },
	{ CUDA_ERROR_NO_BINARY_FOR_GPU, -ENODEV, REQUIREMENT },
	{ CUDA_ERROR_JIT_COMPILER_NOT_FOUND, -ENODEV,
	  "install the driver's libnvidia-ptxjitcompiler" },
	{ CUDA_ERROR_OUT_OF_MEMORY, -ENOMEM, "out of GPU or pinned memory" },
	{ CUDA_ERROR_ILLEGAL_ADDRESS, -EIO, "restart to use the GPU again" },
	{ CUDA_ERROR_LAUNCH_FAILED, -EIO, "restart to use the GPU again" },
	{ CUDA_ERROR_LAUNCH_TIMEOUT, -EIO, "restart to use the GPU again" },
};

static const char *result_name(const struct lz_cuda_api *api, CUresult result)
{
	const char *name = NULL;

	if (api->cuGetErrorName(result, &name) || !name)
		return "an unnamed error";
	return name;
}

int lz_cuda_check(const struct lz_cuda_api *api, const char *function,
		  CUresult result)
{
	if (result == CUDA_SUCCESS)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(explanations); i++) {
		if (explanations[i].result == result)
			return lz_fail(explanations[i].err, "%s gave %s: %s",
				       function, result_name(api, result),
				       explanations[i].advice);
	}
	return lz_fail(-EIO, "%s gave %s (%d)", function,
		       result_name(api, result), result);
}

/* After cuda.h has renamed it. */
#define QUOTE(symbol) #symbol

int lz_cuda_load(struct lz_cuda_api *api)
{
	static atomic_uint started;
	const char *missing = NULL;
	void *library;
	int err = lz_gpu_load_driver(&library, DRIVER_LIBRARY, "NVIDIA",
				     &started);

	if (err)
		return err;
#define DRIVER_FUNCTION(name) \
	(api->name = lz_gpu_look_up(library, QUOTE(name), &missing))
#include "functions.h"
	api->cuDeviceGetCount = dlsym(library, "cuDeviceGetCount");
	api->cuDriverGetVersion = dlsym(library, "cuDriverGetVersion");
	dlclose(library);
	if (missing)
		return lz_fail(-ENODEV,
			       DRIVER_LIBRARY " lacks %s: " REQUIREMENT,
			       missing);
	err = lz_cuda_call(api, cuInit, 0);
	/* The driver calls a GPU absent if the process may not open it. */
	if (err && lz_gpu_blame_nodes(NODES) && err == -ENODEV)
		return -ENXIO;
	return err;
}
