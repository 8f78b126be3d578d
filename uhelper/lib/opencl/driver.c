// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <dlfcn.h>
#include <errno.h>
#include <sys/param.h>

#include "driver.h"
#include "gpu/gpu.h"

#define LOADER "libOpenCL.so.1"
#define NODES "/dev/{kfd,dri/renderD*,nvidiactl}"

#define MAX_PLATFORMS 16
#define MAX_DEVICES 64

/* Those that a correct program can meet. OpenCL has no function for names. */
#define NAMED(code) #code, code
static const struct {
	const char *name;
	cl_int result;
	int err;
} failures[] = {
	{ NAMED(CL_DEVICE_NOT_AVAILABLE), -EIO },
	{ NAMED(CL_COMPILER_NOT_AVAILABLE), -ENODEV },
	{ NAMED(CL_MEM_OBJECT_ALLOCATION_FAILURE), -ENOMEM },
	{ NAMED(CL_OUT_OF_RESOURCES), -EIO },
	{ NAMED(CL_OUT_OF_HOST_MEMORY), -ENOMEM },
	{ NAMED(CL_MAP_FAILURE), -ENOMEM },
	{ NAMED(CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST), -EIO },
};

int lz_opencl_check(const char *function, cl_int result)
{
	if (result == CL_SUCCESS)
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(failures); i++) {
		if (failures[i].result == result)
			return lz_fail(failures[i].err, "%s gave %s", function,
				       failures[i].name);
	}
	return lz_fail(-EIO, "%s gave OpenCL error %d", function, result);
}

int lz_opencl_load(struct lz_opencl_api *api)
{
	static atomic_uint started;
	const char *missing = NULL;
	void *library;
	int err = lz_gpu_load_driver(&library, LOADER, "OpenCL", &started);

	if (err)
		return err;
#define DRIVER_FUNCTION(name) \
	(api->name = lz_gpu_look_up(library, #name, &missing))
#include "functions.h"
	dlclose(library);
	if (missing)
		return lz_fail(-ENODEV,
			       LOADER " lacks %s: OpenCL 1.2 is needed",
			       missing);
	return 0;
}

#define ask(api, device, what, answer) \
	(!(api)->clGetDeviceInfo(device, what, sizeof(*(answer)), answer, NULL))

static bool is_usable(const struct lz_opencl_api *api, cl_device_id device)
{
	cl_device_fp_config doubles;
	cl_bool available;

	return ask(api, device, CL_DEVICE_AVAILABLE, &available) && available &&
	       ask(api, device, CL_DEVICE_DOUBLE_FP_CONFIG, &doubles) &&
	       (doubles & CL_FP_ROUND_TO_NEAREST);
}

/* A simulator may claim to be every kind of device. */
static bool is_gpu(const struct lz_opencl_api *api, cl_device_id device)
{
	cl_device_type type;

	return ask(api, device, CL_DEVICE_TYPE, &type) &&
	       (type & CL_DEVICE_TYPE_GPU) && !(type & CL_DEVICE_TYPE_CPU);
}

/* A platform that fails has no devices, and does not hide the others'. */
static cl_uint list_devices(const struct lz_opencl_api *api,
			    cl_device_id devices[MAX_DEVICES],
			    cl_device_type type)
{
	cl_platform_id platforms[MAX_PLATFORMS];
	cl_uint platform_count, count = 0;

	if (api->clGetPlatformIDs(MAX_PLATFORMS, platforms, &platform_count))
		return 0;
	for (cl_uint i = 0; i < MIN(platform_count, MAX_PLATFORMS); i++) {
		cl_uint room = MAX_DEVICES - count, found;

		if (room && !api->clGetDeviceIDs(platforms[i], type, room,
						 devices + count, &found))
			count += MIN(found, room);
	}
	return count;
}

int lz_opencl_find(const struct lz_opencl_api *api, cl_device_id *device,
		   unsigned int index, bool gpus_only)
{
	cl_device_id devices[MAX_DEVICES];
	cl_uint count = list_devices(api, devices,
				     gpus_only ? CL_DEVICE_TYPE_GPU :
						 CL_DEVICE_TYPE_ALL);
	unsigned int usable = 0;

	for (int pass = 0; pass < (gpus_only ? 1 : 2); pass++) {
		for (cl_uint i = 0; i < count; i++) {
			if (is_gpu(api, devices[i]) == !pass &&
			    is_usable(api, devices[i]) && usable++ == index) {
				*device = devices[i];
				return 0;
			}
		}
	}
	if (usable)
		lz_fail(-ENODEV, "there is no OpenCL device %u; the last is %u",
			index, usable - 1);
	else
		lz_fail(-ENODEV, "no OpenCL %s has double precision",
			gpus_only ? "GPU" : "device");
	return lz_gpu_blame_nodes(-ENODEV, NODES);
}
