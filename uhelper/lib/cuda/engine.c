// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The cuda engine: one NVIDIA GPU, with a stream for each slot. */
#include <errno.h>
#include <stdio.h>

#include "driver.h"
#include "gpu/gpu.h"

extern const char lz_cuda_ptx[];

struct queue {
	CUdeviceptr rows;
	CUstream stream;
	CUevent done;
};

struct cuda {
	struct lz_gpu gpu;
	struct lz_cuda_api api;
	CUdevice device;
	CUcontext context;
	bool pushed; /* the context is current on the GPU's thread */
	CUmodule module;
	CUfunction kernel;
	struct queue queues[LZ_GPU_SLOTS];
};

#define call(cuda, ...) lz_cuda_call(&(cuda)->api, __VA_ARGS__)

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
		return lz_cuda_check(&cuda->api, "cuModuleLoadDataEx", result);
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
	int err = lz_cuda_load(&cuda->api) ?: count_devices(cuda, &gpu->pick);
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
