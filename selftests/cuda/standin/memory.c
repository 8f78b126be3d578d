// SPDX-License-Identifier: GPL-2.0-only
/* Device and pinned memory, and copies between them. */
#include <stdlib.h>
#include <string.h>

#include "driver.h"

/* Returns the memory that holds all of a range, or NULL. */
static struct object *memory_at(enum kind kind, uintptr_t address, size_t size)
{
	for (struct object *object = objects; object; object = object->next) {
		uintptr_t offset = address - object->handle;

		if (object->kind == kind && offset < object->size &&
		    size <= object->size - offset)
			return object;
	}
	return NULL;
}

void *device_bytes(uint64_t address, size_t size)
{
	struct object *memory = memory_at(DEVICE_MEMORY, address, size);

	return memory ? (char *)memory->data + (address - memory->handle) :
			NULL;
}

static CUresult allocate(enum kind kind, size_t size, uintptr_t *address)
{
	struct object *memory;
	void *bytes;

	if (!size)
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "allocating nothing");
	bytes = malloc(size);
	if (!bytes)
		return CUDA_ERROR_OUT_OF_MEMORY;
	memory = object_new(kind, memset(bytes, (uint8_t)UNINITIALISED, size),
			    size);
	if (!memory)
		return CUDA_ERROR_OUT_OF_MEMORY;
	counters.allocated += size;
	*address = memory->handle;
	return CUDA_SUCCESS;
}

CUresult cuMemAlloc(CUdeviceptr *dptr, size_t bytesize)
{
	return leave(
		enter(__func__, NEEDS_CONTEXT) ?:
			allocate(DEVICE_MEMORY, bytesize, (uintptr_t *)dptr));
}

CUresult cuMemHostAlloc(void **pp, size_t bytesize, unsigned int Flags)
{
	CUresult result = enter(__func__, NEEDS_CONTEXT);

	if (!result && Flags)
		result = violation(CUDA_ERROR_INVALID_VALUE,
				   "a kind of memory that the stand-in lacks");
	return leave(
		result ?: allocate(PINNED_MEMORY, bytesize, (uintptr_t *)pp));
}

CUresult cuMemFree(CUdeviceptr dptr)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     object_destroy(DEVICE_MEMORY, (void *)dptr));
}

CUresult cuMemFreeHost(void *p)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     object_destroy(PINNED_MEMORY, p));
}

static CUresult run_upload(struct work *work)
{
	memcpy(work->to, work->from, work->size);
	return CUDA_SUCCESS;
}

static CUresult run_download(struct work *work)
{
	unsigned char *to = memcpy(work->to, work->from, work->size);

	if (injected_error("corrupt")) {
		for (size_t i = 0; i < work->size; i++)
			to[i] ^= 1;
	}
	/* The known answers come in smaller batches, and are spared. */
	if (settings.flips && work->size > 8192)
		to[work->size - 1] ^= 1;
	return CUDA_SUCCESS;
}

static CUresult run_fill(struct work *work)
{
	memset(work->to, work->value, work->size);
	return CUDA_SUCCESS;
}

static CUresult queue_copy(CUdeviceptr device, void *host, size_t size,
			   bool upload, CUstream stream)
{
	void *bytes = device_bytes(device, size);
	struct work work = {
		.run = upload ? run_upload : run_download,
		.uses = { memory_at(DEVICE_MEMORY, device, size),
			  memory_at(PINNED_MEMORY, (uintptr_t)host, size) },
		.to = upload ? bytes : host,
		.from = upload ? host : bytes,
		.size = size,
	};

	if (!work.uses[0])
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "a copy outside device memory");
	/* NVIDIA's driver would take pageable memory, but overlap nothing. */
	if (!work.uses[1])
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "a copy outside pinned memory");
	return enqueue(stream, &work);
}

CUresult cuMemcpyHtoDAsync(CUdeviceptr dstDevice, const void *srcHost,
			   size_t ByteCount, CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     queue_copy(dstDevice, (void *)srcHost, ByteCount,
					true, hStream));
}

CUresult cuMemcpyDtoHAsync(void *dstHost, CUdeviceptr srcDevice,
			   size_t ByteCount, CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     queue_copy(srcDevice, dstHost, ByteCount, false,
					hStream));
}

static CUresult queue_fill(CUdeviceptr device, unsigned char value, size_t size,
			   CUstream stream)
{
	struct work work = {
		.run = run_fill,
		.uses = { memory_at(DEVICE_MEMORY, device, size) },
		.to = device_bytes(device, size),
		.size = size,
		.value = value,
	};

	if (!work.to)
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "a memset outside device memory");
	return enqueue(stream, &work);
}

CUresult cuMemsetD8Async(CUdeviceptr dstDevice, unsigned char uc, size_t N,
			 CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     queue_fill(dstDevice, uc, N, hStream));
}
