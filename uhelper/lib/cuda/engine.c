// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The cuda engine: one NVIDIA GPU, with a stream for each slot. The driver is
 * found at run time, so that the library also works without one.
 */
#include <cuda.h>
#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>

#include "gpu/gpu.h"

#define DRIVER_LIBRARY "libcuda.so.1"
#define NODES "/dev/nvidia{ctl,-uvm,[0-9]*}"

/* This must agree with the PTX version and target that portable-ptx declares. */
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

extern const char lz_cuda_ptx[];

struct api {
#define DRIVER_FUNCTION(name) __typeof__(name) *(name)
#include "functions.h"
	/* These two may be NULL: without them the first GPU still works. */
	__typeof__(cuDeviceGetCount) *cuDeviceGetCount;
	__typeof__(cuDriverGetVersion) *cuDriverGetVersion;
};

struct queue {
	CUdeviceptr rows;
	CUstream stream;
	CUevent done;
};

struct cuda {
	struct lz_gpu gpu;
	struct api api;
	CUdevice device;
	CUcontext context;
	bool pushed; /* the context is current on the GPU's thread */
	CUmodule module;
	CUfunction kernel;
	struct queue queues[LZ_GPU_SLOTS];
};

/* Through this macro, a function is quoted as cuda.h has renamed it. */
#define QUOTE(symbol) #symbol

/* Calls the driver, and gives 0 or a negative errno through lz_fail(). */
#define call(cuda, function, ...) \
	check(&(cuda)->api, QUOTE(function), (cuda)->api.function(__VA_ARGS__))

static int check(const struct api *api, const char *function, CUresult result)
{
	const char *name = NULL;

	if (result == CUDA_SUCCESS)
		return 0;
	if (api->cuGetErrorName(result, &name) || !name)
		name = "an unnamed error";
	for (size_t i = 0; i < ARRAY_SIZE(explanations); i++) {
		if (explanations[i].result == result)
			return lz_fail(explanations[i].err, "%s gave %s: %s",
				       function, name, explanations[i].advice);
	}
	return lz_fail(-EIO, "%s gave %s (%d)", function, name, result);
}

static int load_driver(struct cuda *cuda)
{
	static atomic_uint started;
	struct api *api = &cuda->api;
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
	err = call(cuda, cuInit, 0);
	/* The driver calls a GPU absent if the process may not open it. */
	if (err && lz_gpu_blame_nodes(NODES) && err == -ENODEV)
		return -ENXIO;
	return err;
}

static int load_kernel(struct cuda *cuda)
{
	char log[160] = "";
	CUjit_option options[] = { CU_JIT_ERROR_LOG_BUFFER,
				   CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES };
	void *values[] = { log, (void *)(sizeof(log) - 1) };
	CUmodule module;
	CUresult result;

	result = cuda->api.cuModuleLoadDataEx(&module, lz_cuda_ptx, 2, options,
					      values);
	if (result == CUDA_ERROR_INVALID_PTX)
		return lz_fail(-ENODEV, "the driver refused the kernel: %.*s",
			       (int)strcspn(log, "\n"), log);
	if (result)
		return check(&cuda->api, "cuModuleLoadDataEx", result);
	cuda->module = module;
	return call(cuda, cuModuleGetFunction, &cuda->kernel, module,
		    LZ_KERNEL_NAME);
}

/* A failed call may write to its result, so each is kept only on success. */
static int cuda_open_slot(struct lz_gpu *gpu, struct lz_slot *slot, size_t size)
{
	struct cuda *cuda = (struct cuda *)gpu;
	struct queue *queue = &cuda->queues[slot->index], made;
	void *pinned;
	int err;

	err = call(cuda, cuMemHostAlloc, &pinned, size, 0);
	if (err)
		return err;
	slot->batch.rows = pinned;

	err = call(cuda, cuMemAlloc, &made.rows, size);
	if (err)
		return err;
	queue->rows = made.rows;

	err = call(cuda, cuStreamCreate, &made.stream, CU_STREAM_NON_BLOCKING);
	if (err)
		return err;
	queue->stream = made.stream;

	/* Waiting on the stream itself would spin on a CPU. */
	err = call(cuda, cuEventCreate, &made.done,
		   CU_EVENT_BLOCKING_SYNC | CU_EVENT_DISABLE_TIMING);
	if (!err)
		queue->done = made.done;
	return err;
}

static int cuda_submit(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct cuda *cuda = (struct cuda *)gpu;
	struct queue *queue = &cuda->queues[slot->index];
	struct lz_batch *batch = &slot->batch;
	void *arguments[] = { &queue->rows, &batch->tile_rows, &slot->steps,
			      &slot->launch_bytes };
	int err;

	err = call(cuda, cuMemcpyHtoDAsync, queue->rows, batch->rows,
		   batch->size, queue->stream);
	for (u32 done = 0; done < batch->depth && !err;
	     done += slot->launch_bytes)
		err = call(cuda, cuLaunchKernel, cuda->kernel, batch->tiles, 1,
			   1, LZ_TILE_LANES, 1, 1, 0, queue->stream, arguments,
			   NULL);
	if (!err)
		err = call(cuda, cuMemcpyDtoHAsync, batch->rows, queue->rows,
			   batch->size, queue->stream);
	if (!err)
		err = call(cuda, cuMemsetD8Async, queue->rows, 0, batch->size,
			   queue->stream);
	return err ?: call(cuda, cuEventRecord, queue->done, queue->stream);
}

static int cuda_wait(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct cuda *cuda = (struct cuda *)gpu;

	return call(cuda, cuEventSynchronize, cuda->queues[slot->index].done);
}

static int cuda_drain(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct cuda *cuda = (struct cuda *)gpu;
	struct queue *queue = &cuda->queues[slot->index];
	int wiped = call(cuda, cuMemsetD8Async, queue->rows, 0, slot->dirty,
			 queue->stream);

	return call(cuda, cuStreamSynchronize, queue->stream) ?: wiped;
}

static void free_in_context(struct cuda *cuda)
{
	for (int i = 0; i < LZ_GPU_SLOTS; i++) {
		const struct queue *queue = &cuda->queues[i];

		if (queue->done)
			cuda->api.cuEventDestroy(queue->done);
		if (queue->stream)
			cuda->api.cuStreamDestroy(queue->stream);
		if (queue->rows)
			cuda->api.cuMemFree(queue->rows);
		if (cuda->gpu.slots[i].batch.rows)
			cuda->api.cuMemFreeHost(cuda->gpu.slots[i].batch.rows);
	}
	if (cuda->module)
		cuda->api.cuModuleUnload(cuda->module);
}

static void cuda_close(struct lz_gpu *gpu)
{
	struct cuda *cuda = (struct cuda *)gpu;
	CUcontext popped;

	if (cuda->pushed) {
		free_in_context(cuda);
		cuda->api.cuCtxPopCurrent(&popped);
	}
	if (cuda->context)
		cuda->api.cuDevicePrimaryCtxRelease(cuda->device);
}

static int count_devices(struct cuda *cuda, struct lz_pick *pick)
{
	int count = 1, err = 0;

	if (cuda->api.cuDeviceGetCount)
		err = call(cuda, cuDeviceGetCount, &count);
	if (err)
		return err;
	pick->devices = count;
	pick->gpus = count;
	if (pick->index < pick->devices)
		return 0;
	return lz_fail(-ENODEV, "there is no CUDA device %u; the driver has %d",
		       pick->index, count);
}

static int describe_device(struct cuda *cuda)
{
	struct lorenz_engine *engine = &cuda->gpu.engine;
	int multiprocessors = 0, version = 0, err = 0;

	if (cuda->api.cuDriverGetVersion)
		err = call(cuda, cuDriverGetVersion, &version);
	if (version)
		snprintf(engine->driver, sizeof(engine->driver), "CUDA %d.%d",
			 version / 1000, version % 1000 / 10);
	if (!err)
		err = call(cuda, cuDeviceGetName, engine->device,
			   sizeof(engine->device) - 1, cuda->device);
	if (!err)
		err = call(cuda, cuDeviceGetAttribute, &multiprocessors,
			   CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT,
			   cuda->device);
	cuda->gpu.multiprocessors = multiprocessors;
	cuda->gpu.warp_lanes = LZ_TILE_LANES;
	return err;
}

static int cuda_open(struct lz_gpu *gpu)
{
	struct cuda *cuda = (struct cuda *)gpu;
	int err = load_driver(cuda) ?: count_devices(cuda, &gpu->pick);
	CUcontext context;

	if (!err)
		err = call(cuda, cuDeviceGet, &cuda->device,
			   (int)gpu->pick.index);
	if (!err)
		err = describe_device(cuda);
	if (!err)
		err = call(cuda, cuDevicePrimaryCtxRetain, &context,
			   cuda->device);
	if (err)
		return err;
	cuda->context = context;
	err = call(cuda, cuCtxPushCurrent, context);
	cuda->pushed = !err;
	return err ?: load_kernel(cuda);
}

int lz_cuda_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	static const struct lz_gpu_ops ops = {
		.open = cuda_open,
		.open_slot = cuda_open_slot,
		.submit = cuda_submit,
		.wait = cuda_wait,
		.drain = cuda_drain,
		.close = cuda_close,
	};

	return lz_gpu_open(engine, &ops, sizeof(struct cuda), pick);
}
