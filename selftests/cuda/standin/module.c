// SPDX-License-Identifier: GPL-2.0-only
/* Modules and launches, as on the oldest driver and GPU that we support. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "driver.h"

#define NEWEST_PTX 70
#define COMPUTE_CAPABILITY 50
#define MAX_BLOCK_THREADS 1024

struct error_log {
	char *text;
	size_t size;
};

static CUresult read_options(struct error_log *log, unsigned int count,
			     const CUjit_option *options, void **values)
{
	for (unsigned int i = 0; i < count; i++) {
		if (options[i] == CU_JIT_ERROR_LOG_BUFFER)
			log->text = values[i];
		else if (options[i] == CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES)
			log->size = (size_t)values[i];
		else
			return violation(CUDA_ERROR_INVALID_VALUE,
					 "an option that the stand-in lacks");
	}
	return CUDA_SUCCESS;
}

static CUresult load(CUmodule *handle, const char *text,
		     const struct error_log *log)
{
	char error[128];
	struct program *program = ptx_parse(text, error, sizeof(error));
	CUresult refusal = CUDA_SUCCESS;
	struct object *module;

	if (!program) {
		if (log->text)
			snprintf(log->text, log->size, "%s", error);
		return violation(CUDA_ERROR_INVALID_PTX, error);
	}
	if (program->version > NEWEST_PTX)
		refusal = CUDA_ERROR_UNSUPPORTED_PTX_VERSION;
	else if (program->target > COMPUTE_CAPABILITY)
		refusal = CUDA_ERROR_NO_BINARY_FOR_GPU;
	if (refusal) {
		free(program);
		return violation(refusal, "PTX for a newer driver or GPU");
	}
	module = object_new(MODULE, program, 0);
	if (!module)
		return CUDA_ERROR_OUT_OF_MEMORY;
	*handle = (CUmodule)module->handle;
	return CUDA_SUCCESS;
}

CUresult cuModuleLoadDataEx(CUmodule *module, const void *image,
			    unsigned int numOptions, CUjit_option *options,
			    void **optionValues)
{
	CUresult result = enter(__func__, NEEDS_CONTEXT);
	struct error_log log = { NULL, 0 };

	if (!result)
		result = read_options(&log, numOptions, options, optionValues);
	return leave(result ?: load(module, image, &log));
}

CUresult cuModuleUnload(CUmodule hmod)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     object_destroy(MODULE, hmod));
}

/* A module has one function, whose handle follows its own. */
static CUresult get_function(CUfunction *function, CUmodule handle,
			     const char *name)
{
	struct object *module = object_find(MODULE, handle);

	if (!module)
		return violation(CUDA_ERROR_INVALID_HANDLE, "no such module");
	if (strcmp(((struct program *)module->data)->name, name) != 0)
		return violation(CUDA_ERROR_NOT_FOUND, "no such kernel");
	*function = (CUfunction)(module->handle + 1);
	return CUDA_SUCCESS;
}

CUresult cuModuleGetFunction(CUfunction *hfunc, CUmodule hmod, const char *name)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     get_function(hfunc, hmod, name));
}

static CUresult run_kernel(struct work *work)
{
	struct launch *launch = &work->launch;
	CUresult result = injected_error("kernel");

	if (result || injected_error("idle"))
		return result;
	ptx_run(launch);
	counters.launches++;
	counters.longest_launch = MAX(counters.longest_launch, launch->cycles);
	counters.fp64 += launch->fp64;
	counters.scattered += launch->scattered;

	switch (launch->fault) {
	case PTX_OK:
		return CUDA_SUCCESS;
	case PTX_OUT_OF_BOUNDS:
		return violation(CUDA_ERROR_ILLEGAL_ADDRESS,
				 "a kernel's access outside device memory");
	case PTX_MISALIGNED:
		return violation(CUDA_ERROR_MISALIGNED_ADDRESS,
				 "a kernel's misaligned access");
	case PTX_TIMED_OUT:
		return violation(CUDA_ERROR_LAUNCH_TIMEOUT,
				 "a launch that outlasts the watchdog");
	default:
		return CUDA_ERROR_OUT_OF_MEMORY;
	}
}

static CUresult enqueue_launch(CUfunction function, unsigned int blocks,
			       unsigned int threads, CUstream stream,
			       void **params)
{
	struct object *module = object_find(MODULE,
					    (void *)((uintptr_t)function - 1));
	struct work work = { .run = run_kernel, .uses = { module } };
	struct launch *launch = &work.launch;

	if (!module)
		return violation(CUDA_ERROR_INVALID_HANDLE, "no such function");
	if (!blocks || blocks > INT_MAX || !threads ||
	    threads > MAX_BLOCK_THREADS || !params)
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "a launch's size or parameters");
	launch->program = module->data;
	launch->blocks = blocks;
	launch->threads = threads;
	launch->multiprocessors = settings.multiprocessors;
	launch->cycle_limit = settings.watchdog_cycles;
	launch->translate = device_bytes;
	/* Parameters are copied now, unlike memory. */
	for (unsigned int i = 0; i < launch->program->params; i++)
		memcpy(&launch->param[i], params[i],
		       launch->program->param_size[i]);
	return enqueue(stream, &work);
}

CUresult cuLaunchKernel(CUfunction f, unsigned int gridDimX,
			unsigned int gridDimY, unsigned int gridDimZ,
			unsigned int blockDimX, unsigned int blockDimY,
			unsigned int blockDimZ, unsigned int sharedMemBytes,
			CUstream hStream, void **kernelParams, void **extra)
{
	CUresult result = enter(__func__, NEEDS_CONTEXT);

	if (!result && (gridDimY != 1 || gridDimZ != 1 || blockDimY != 1 ||
			blockDimZ != 1 || sharedMemBytes || extra))
		result = violation(CUDA_ERROR_INVALID_VALUE,
				   "a kind of launch that the stand-in lacks");
	return leave(result ?:
			      enqueue_launch(f, gridDimX, blockDimX, hStream,
					     kernelParams));
}
