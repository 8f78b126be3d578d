// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Loads OpenCL at run time, finds its devices, and puts its errors into words. */
#include <dlfcn.h>
#include <errno.h>
#include <sys/param.h>

#include "driver.h"

#define LOADER "libOpenCL.so.1"

/* Without these variables, rusticl lists no device, or none with doubles. */
#define RUSTICL_ADVICE \
	"Mesa's rusticl needs RUSTICL_ENABLE=DRIVER and RUSTICL_FEATURES=fp64"

#define MAX_PLATFORMS 16
#define MAX_DEVICES 64

/* OpenCL cannot name its errors, so these are the ones that we may meet. */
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

static bool has_doubles(const struct lz_opencl_api *api, cl_device_id device)
{
	cl_device_fp_config doubles;

	return ask(api, device, CL_DEVICE_DOUBLE_FP_CONFIG, &doubles) &&
	       (doubles & CL_FP_ROUND_TO_NEAREST);
}

/* A simulator may claim to be every kind of device. */
static bool is_gpu(const struct lz_opencl_api *api, cl_device_id device)
{
	cl_device_type type;

	return ask(api, device, CL_DEVICE_TYPE, &type) &&
	       (type & CL_DEVICE_TYPE_GPU) && !(type & CL_DEVICE_TYPE_CPU);
}

struct inventory {
	cl_uint platforms, count;
	cl_int failure; /* why a platform could not list its devices */
	cl_device_id devices[MAX_DEVICES];
};

/* A platform that fails has no devices, and does not hide the others'. */
static void list_devices(const struct lz_opencl_api *api, struct inventory *all,
			 cl_device_type type)
{
	/*
	 * Drivers start here, and some crash if two threads start them at the
	 * same time.
	 */
	static pthread_mutex_t listing_lock = PTHREAD_MUTEX_INITIALIZER;
	cl_platform_id platforms[MAX_PLATFORMS];

	pthread_mutex_lock(&listing_lock);
	if (api->clGetPlatformIDs(MAX_PLATFORMS, platforms, &all->platforms))
		all->platforms = 0;
	for (cl_uint i = 0;
	     i < MIN(all->platforms, MAX_PLATFORMS) && all->count < MAX_DEVICES;
	     i++) {
		cl_uint room = MAX_DEVICES - all->count, found;
		cl_int result = api->clGetDeviceIDs(platforms[i], type, room,
						    all->devices + all->count,
						    &found);

		if (!result)
			all->count += MIN(found, room);
		else if (result != CL_DEVICE_NOT_FOUND)
			all->failure = result;
	}
	pthread_mutex_unlock(&listing_lock);
}

static int explain_absence(const struct inventory *all,
			   const struct lz_pick *pick)
{
	const char *kind = pick->gpus_only ? "GPU" : "device";

	if (all->failure)
		return lz_opencl_check("clGetDeviceIDs", all->failure);
	if (pick->devices)
		lz_fail(-ENODEV, "there is no OpenCL %s %u; the last is %u",
			kind, pick->index, pick->devices - 1);
	else if (all->count)
		lz_fail(-ENODEV, "no OpenCL %s has double precision (%s)", kind,
			RUSTICL_ADVICE);
	else if (all->platforms)
		lz_fail(-ENODEV, "no OpenCL driver offers a %s (%s)", kind,
			RUSTICL_ADVICE);
	else
		lz_fail(-ENODEV, "no OpenCL driver is installed, only " LOADER);
	lz_gpu_blame_nodes(LZ_GPU_NODES);
	return -ENODEV;
}

int lz_opencl_find(const struct lz_opencl_api *api, cl_device_id *device,
		   struct lz_pick *pick)
{
	struct inventory all = { 0 };

	list_devices(api, &all,
		     pick->gpus_only ? CL_DEVICE_TYPE_GPU : CL_DEVICE_TYPE_ALL);
	pick->devices = 0;
	for (int pass = 0; pass < (pick->gpus_only ? 1 : 2); pass++) {
		for (cl_uint i = 0; i < all.count; i++) {
			if (is_gpu(api, all.devices[i]) == !pass &&
			    has_doubles(api, all.devices[i]) &&
			    pick->devices++ == pick->index)
				*device = all.devices[i];
		}
		if (!pass)
			pick->gpus = pick->devices;
	}
	return pick->index < pick->devices ? 0 : explain_absence(&all, pick);
}
