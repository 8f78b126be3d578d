// SPDX-License-Identifier: GPL-2.0-only
/* The way into every call; the devices, and the one context that they share. */
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver.h"

#define PRIMARY_CONTEXT ((CUcontext)(void *)&retained)
#define OLDEST_DRIVER 11000
#define NAMED(code) .result = code, .name = #code

CUresult sticky_error;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t settings_read = PTHREAD_ONCE_INIT;
static pid_t initialised_by;
static unsigned int retained;
static __thread unsigned int pushed;

static void take_lock(void)
{
	pthread_once(&settings_read, read_settings);
	pthread_mutex_lock(&lock);
}

CUresult enter(const char *function, enum needs needs)
{
	take_lock();
	counters.calls++;
	if (needs >= NEEDS_INIT && initialised_by != getpid())
		return violation(CUDA_ERROR_NOT_INITIALIZED,
				 "a call before cuInit(), or after fork()");
	if (needs == NEEDS_CONTEXT && (!pushed || !retained))
		return violation(CUDA_ERROR_INVALID_CONTEXT,
				 "no context is current in this thread");
	if (needs == NEEDS_CONTEXT && sticky_error)
		return sticky_error;
	return injected_error(function);
}

CUresult leave(CUresult result)
{
	pthread_mutex_unlock(&lock);
	return result;
}

/*
 * Like the real driver, this takes a node that it cannot open for an absent
 * GPU.
 */
static bool opens_nodes(void)
{
	const char *list = getenv("LORENZ_STANDIN_NODES") ?: "";
	char path[128];
	int used;

	for (; sscanf(list, "%127[^:]%n", path, &used) == 1;
	     list += used + !!list[used]) {
		int fd = open(path, O_RDWR | O_CLOEXEC);

		if (fd < 0)
			return false;
		close(fd);
	}
	return true;
}

static CUresult initialise(unsigned int flags)
{
	if (flags)
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "flags for cuInit()");
	if (initialised_by && initialised_by != getpid())
		return violation(CUDA_ERROR_NOT_INITIALIZED,
				 "cuInit() both before and after fork()");
	if (!opens_nodes())
		return CUDA_ERROR_NO_DEVICE;
	initialised_by = getpid();
	return CUDA_SUCCESS;
}

CUresult cuInit(unsigned int Flags)
{
	return leave(enter(__func__, NEEDS_NOTHING) ?: initialise(Flags));
}

CUresult cuGetErrorName(CUresult error, const char **pStr)
{
	static const struct {
		CUresult result;
		const char *name;
	} names[] = {
		{ NAMED(CUDA_ERROR_ILLEGAL_ADDRESS) },
		{ NAMED(CUDA_ERROR_INVALID_CONTEXT) },
		{ NAMED(CUDA_ERROR_INVALID_HANDLE) },
		{ NAMED(CUDA_ERROR_INVALID_VALUE) },
		{ NAMED(CUDA_ERROR_LAUNCH_FAILED) },
		{ NAMED(CUDA_ERROR_LAUNCH_TIMEOUT) },
		{ NAMED(CUDA_ERROR_NOT_INITIALIZED) },
		{ NAMED(CUDA_ERROR_NO_DEVICE) },
		{ NAMED(CUDA_ERROR_OUT_OF_MEMORY) },
		{ NAMED(CUDA_ERROR_UNKNOWN) },
		{ NAMED(CUDA_ERROR_UNSUPPORTED_PTX_VERSION) },
	};

	*pStr = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		if (names[i].result == error)
			*pStr = names[i].name;
	}
	return *pStr ? CUDA_SUCCESS : CUDA_ERROR_INVALID_VALUE;
}

static CUresult enter_for_device(const char *function, CUdevice device)
{
	CUresult result = enter(function, NEEDS_INIT);

	if (!result && (unsigned int)device >= settings.devices)
		return violation(CUDA_ERROR_INVALID_DEVICE, "no such device");
	return result;
}

CUresult cuDriverGetVersion(int *driverVersion)
{
	*driverVersion = OLDEST_DRIVER;
	return leave(enter(__func__, NEEDS_NOTHING));
}

CUresult cuDeviceGetCount(int *count)
{
	CUresult result = enter(__func__, NEEDS_INIT);

	if (!result)
		*count = (int)settings.devices;
	return leave(result);
}

CUresult cuDeviceGet(CUdevice *device, int ordinal)
{
	CUresult result = enter_for_device(__func__, ordinal);

	if (!result)
		*device = ordinal;
	return leave(result);
}

CUresult cuDeviceGetName(char *name, int len, CUdevice dev)
{
	CUresult result = enter_for_device(__func__, dev);

	if (!result)
		snprintf(name, len, STANDIN_NAME);
	return leave(result);
}

CUresult cuDeviceGetAttribute(int *pi, CUdevice_attribute attrib, CUdevice dev)
{
	CUresult result = enter_for_device(__func__, dev);

	if (!result && attrib != CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)
		result = violation(CUDA_ERROR_INVALID_VALUE,
				   "an attribute that the stand-in lacks");
	if (!result)
		*pi = settings.multiprocessors;
	return leave(result);
}

CUresult cuDevicePrimaryCtxRetain(CUcontext *pctx, CUdevice dev)
{
	CUresult result = enter_for_device(__func__, dev);

	if (!result) {
		retained++;
		*pctx = PRIMARY_CONTEXT;
	}
	return leave(result);
}

static CUresult release_context(void)
{
	if (!retained)
		return violation(CUDA_ERROR_INVALID_CONTEXT,
				 "release of a context that is not retained");
	if (--retained)
		return CUDA_SUCCESS;
	discard_work();
	while (objects) {
		counters.leaked++;
		object_free(objects);
	}
	sticky_error = CUDA_SUCCESS;
	return CUDA_SUCCESS;
}

CUresult cuDevicePrimaryCtxRelease(CUdevice dev)
{
	return leave(enter_for_device(__func__, dev) ?: release_context());
}

static CUresult push_context(CUcontext context)
{
	if (context != PRIMARY_CONTEXT || !retained)
		return violation(CUDA_ERROR_INVALID_CONTEXT, "no such context");
	pushed++;
	return CUDA_SUCCESS;
}

CUresult cuCtxPushCurrent(CUcontext ctx)
{
	return leave(enter(__func__, NEEDS_INIT) ?: push_context(ctx));
}

static CUresult pop_context(CUcontext *context)
{
	if (!pushed)
		return violation(CUDA_ERROR_INVALID_CONTEXT,
				 "no context to pop");
	pushed--;
	if (context)
		*context = PRIMARY_CONTEXT;
	return CUDA_SUCCESS;
}

CUresult cuCtxPopCurrent(CUcontext *pctx)
{
	return leave(enter(__func__, NEEDS_INIT) ?: pop_context(pctx));
}

void standin_restart(void)
{
	take_lock();
	counters = (struct standin_counters){ 0 };
	read_settings();
	pthread_mutex_unlock(&lock);
}

struct standin_counters standin_counters(void)
{
	struct standin_counters copy;

	take_lock();
	copy = counters;
	pthread_mutex_unlock(&lock);
	return copy;
}

struct standin_state standin_state(void)
{
	struct standin_state state = { 0 };

	take_lock();
	state.retained = retained;
	state.waiting = count_waiting();
	for (struct object *object = objects; object; object = object->next) {
		if (object->kind == PINNED_MEMORY)
			state.unwiped_host += is_unwiped(object);
		else
			state.unwiped_device += is_unwiped(object);
	}
	pthread_mutex_unlock(&lock);
	return state;
}

/* As a real driver's exit handler may, this waits for a call that is under way. */
__attribute__((__destructor__)) static void report(void)
{
	const char *path = getenv("LORENZ_STANDIN_REPORT");
	struct standin_counters seen = standin_counters();
	FILE *file = path ? fopen(path, "ae") : NULL;

	if (!file)
		return;
	fprintf(file, "launches=%lu injected=%lu violations=%lu leaked=%lu\n",
		seen.launches, seen.injected, seen.violations, seen.leaked);
	fclose(file);
}
