// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The opencl engine: one device, with an in-order queue for each slot. */
#include <errno.h>
#include <stdio.h>
#include <sys/param.h>

#include "driver.h"

/* Many of AMD's GPUs run 64 threads in step, and would idle with fewer. */
#define GROUP_SIZE (2 * LZ_TILE_LANES)

extern const char lz_opencl_source[];

struct queue {
	cl_command_queue commands;
	cl_mem rows;
	cl_mem pinned; /* mapped for good, as the batch's rows */
	cl_event done;
};

struct opencl {
	struct lz_gpu gpu;
	struct lz_opencl_api api;
	cl_device_id device;
	cl_context context;
	cl_program program;
	cl_kernel kernel;
	struct queue queues[LZ_GPU_SLOTS];
};

#define call(cl, function, ...) \
	lz_opencl_check(#function, (cl)->api.function(__VA_ARGS__))

/* This calls a function that returns what it makes, and takes its result last. */
#define make(cl, made, function, ...)                              \
	({                                                         \
		cl_int result;                                     \
		(made) = (cl)->api.function(__VA_ARGS__, &result); \
		lz_opencl_check(#function, result);                \
	})

static int explain_refusal(struct opencl *cl)
{
	char log[16384] = "";
	const char *reason;

	cl->api.clGetProgramBuildInfo(cl->program, cl->device,
				      CL_PROGRAM_BUILD_LOG, sizeof(log) - 1,
				      log, NULL);
	reason = strstr(log, "error") ?: log;
	return lz_fail(-ENODEV, "%s refused the kernel: %.*s",
		       cl->gpu.engine.device, (int)strcspn(reason, "\n"),
		       reason);
}

static int load_kernel(struct opencl *cl)
{
	const char *source = lz_opencl_source;
	cl_int built;
	int err;

	err = make(cl, cl->program, clCreateProgramWithSource, cl->context, 1,
		   &source, NULL);
	if (err)
		return err;
	built = cl->api.clBuildProgram(cl->program, 1, &cl->device,
				       "-cl-std=CL1.2", NULL, NULL);
	if (built == CL_BUILD_PROGRAM_FAILURE)
		return explain_refusal(cl);
	err = lz_opencl_check("clBuildProgram", built);
	if (!err)
		err = make(cl, cl->kernel, clCreateKernel, cl->program,
			   LZ_KERNEL_NAME);
	return err;
}

static int opencl_open_slot(struct lz_gpu *gpu, struct lz_slot *slot,
			    size_t size)
{
	struct opencl *cl = (struct opencl *)gpu;
	struct queue *queue = &cl->queues[slot->index];
	int err;

	err = make(cl, queue->commands, clCreateCommandQueue, cl->context,
		   cl->device, 0);
	if (!err)
		err = make(cl, queue->rows, clCreateBuffer, cl->context,
			   CL_MEM_READ_WRITE, size, NULL);
	if (!err)
		err = make(cl, queue->pinned, clCreateBuffer, cl->context,
			   CL_MEM_READ_WRITE | CL_MEM_ALLOC_HOST_PTR, size,
			   NULL);
	if (!err)
		err = make(cl, slot->batch.rows, clEnqueueMapBuffer,
			   queue->commands, queue->pinned, CL_TRUE,
			   CL_MAP_READ | CL_MAP_WRITE, 0, size, 0, NULL, NULL);
	return err;
}

static int wipe(struct opencl *cl, struct queue *queue, size_t size,
		cl_event *done)
{
	static const u64 zero;

	return call(cl, clEnqueueFillBuffer, queue->commands, queue->rows,
		    &zero, sizeof(zero), 0, size, 0, NULL, done);
}

static void forget_event(struct opencl *cl, struct queue *queue)
{
	if (queue->done)
		cl->api.clReleaseEvent(queue->done);
	queue->done = NULL;
}

static int opencl_submit(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct opencl *cl = (struct opencl *)gpu;
	struct queue *queue = &cl->queues[slot->index];
	struct lz_batch *batch = &slot->batch;
	const u32 numbers[] = { batch->tiles, batch->tile_rows, slot->steps,
				slot->launch_bytes };
	size_t group = GROUP_SIZE;
	size_t threads = roundup((size_t)batch->tiles * LZ_TILE_LANES, group);
	int err;

	/* A launch takes the arguments as they are when it is queued. */
	err = call(cl, clSetKernelArg, cl->kernel, 0, sizeof(cl_mem),
		   &queue->rows);
	for (cl_uint i = 0; i < ARRAY_SIZE(numbers) && !err; i++)
		err = call(cl, clSetKernelArg, cl->kernel, 1 + i,
			   sizeof(numbers[i]), &numbers[i]);
	if (!err)
		err = call(cl, clEnqueueWriteBuffer, queue->commands,
			   queue->rows, CL_FALSE, 0, batch->size, batch->rows,
			   0, NULL, NULL);
	for (u32 done = 0; done < batch->depth && !err;
	     done += slot->launch_bytes)
		err = call(cl, clEnqueueNDRangeKernel, queue->commands,
			   cl->kernel, 1, NULL, &threads, &group, 0, NULL,
			   NULL);
	if (!err)
		err = call(cl, clEnqueueReadBuffer, queue->commands,
			   queue->rows, CL_FALSE, 0, batch->size, batch->rows,
			   0, NULL, NULL);
	if (!err)
		err = wipe(cl, queue, batch->size, &queue->done);
	return err ?: call(cl, clFlush, queue->commands);
}

static int opencl_wait(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct opencl *cl = (struct opencl *)gpu;
	struct queue *queue = &cl->queues[slot->index];
	int err = call(cl, clWaitForEvents, 1, &queue->done);

	forget_event(cl, queue);
	return err;
}

static int opencl_drain(struct lz_gpu *gpu, struct lz_slot *slot)
{
	struct opencl *cl = (struct opencl *)gpu;
	struct queue *queue = &cl->queues[slot->index];
	int wiped = wipe(cl, queue, slot->dirty, NULL);

	forget_event(cl, queue);
	return call(cl, clFinish, queue->commands) ?: wiped;
}

static void close_queue(struct opencl *cl, struct queue *queue, void *mapped)
{
	if (mapped) {
		cl->api.clEnqueueUnmapMemObject(queue->commands, queue->pinned,
						mapped, 0, NULL, NULL);
		cl->api.clFinish(queue->commands);
	}
	if (queue->pinned)
		cl->api.clReleaseMemObject(queue->pinned);
	if (queue->rows)
		cl->api.clReleaseMemObject(queue->rows);
	if (queue->commands)
		cl->api.clReleaseCommandQueue(queue->commands);
}

static void opencl_close(struct lz_gpu *gpu)
{
	struct opencl *cl = (struct opencl *)gpu;

	for (int i = 0; i < LZ_GPU_SLOTS; i++)
		close_queue(cl, &cl->queues[i], gpu->slots[i].batch.rows);
	if (cl->kernel)
		cl->api.clReleaseKernel(cl->kernel);
	if (cl->program)
		cl->api.clReleaseProgram(cl->program);
	if (cl->context)
		cl->api.clReleaseContext(cl->context);
}

static int describe_device(struct opencl *cl)
{
	struct lorenz_engine *engine = &cl->gpu.engine;
	char name[1024] = "", standard[1024] = "", version[1024] = "";
	int err;

	err = call(cl, clGetDeviceInfo, cl->device, CL_DEVICE_NAME,
		   sizeof(name) - 1, name, NULL);
	if (!err)
		err = call(cl, clGetDeviceInfo, cl->device, CL_DEVICE_VERSION,
			   sizeof(standard) - 1, standard, NULL);
	if (!err)
		err = call(cl, clGetDeviceInfo, cl->device, CL_DRIVER_VERSION,
			   sizeof(version) - 1, version, NULL);
	if (!err)
		err = call(cl, clGetDeviceInfo, cl->device,
			   CL_DEVICE_MAX_COMPUTE_UNITS, sizeof(cl_uint),
			   &cl->gpu.multiprocessors, NULL);
	snprintf(engine->device, sizeof(engine->device), "%.127s", name);
	snprintf(engine->driver, sizeof(engine->driver), "%.80s, %.45s",
		 standard, version);
	return err;
}

/* OpenCL 1.2 tells the width of a warp only as advice about a kernel. */
static int find_warp_lanes(struct opencl *cl)
{
	size_t multiple = 0;
	int err = call(cl, clGetKernelWorkGroupInfo, cl->kernel, cl->device,
		       CL_KERNEL_PREFERRED_WORK_GROUP_SIZE_MULTIPLE,
		       sizeof(multiple), &multiple, NULL);

	cl->gpu.warp_lanes = multiple > LZ_TILE_LANES ? GROUP_SIZE :
							LZ_TILE_LANES;
	return err;
}

static int opencl_open(struct lz_gpu *gpu)
{
	struct opencl *cl = (struct opencl *)gpu;
	int err = lz_opencl_load(&cl->api);

	if (!err)
		err = lz_opencl_find(&cl->api, &cl->device, &gpu->pick);
	if (!err)
		err = describe_device(cl);
	if (!err)
		err = make(cl, cl->context, clCreateContext, NULL, 1,
			   &cl->device, NULL, NULL);
	if (!err)
		err = load_kernel(cl);
	return err ?: find_warp_lanes(cl);
}

int lz_opencl_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	static const struct lz_gpu_ops ops = {
		.open = opencl_open,
		.open_slot = opencl_open_slot,
		.submit = opencl_submit,
		.wait = opencl_wait,
		.drain = opencl_drain,
		.close = opencl_close,
	};

	return lz_gpu_open(engine, &ops, sizeof(struct opencl), pick);
}
