// SPDX-License-Identifier: GPL-2.0-only
/*
 * Streams and events. Work runs as late as the API allows, so a host that
 * touches a buffer before it has synchronised gets wrong bytes every time.
 */
#include <stdlib.h>
#include <unistd.h>

#include "driver.h"

static void run_first(struct object *stream)
{
	sticky_error = stream->queue->run(stream->queue);
	drop_first(stream);
	if (sticky_error)
		discard_work();
}

static CUresult create(enum kind kind, unsigned int bad_flags, void **handle)
{
	struct object *object;

	if (bad_flags)
		return violation(CUDA_ERROR_INVALID_VALUE, "unknown flags");
	object = object_new(kind, NULL, 0);
	if (!object)
		return CUDA_ERROR_OUT_OF_MEMORY;
	*handle = (void *)object->handle;
	return CUDA_SUCCESS;
}

CUresult cuStreamCreate(CUstream *phStream, unsigned int Flags)
{
	unsigned int known = CU_STREAM_NON_BLOCKING;

	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     create(STREAM, Flags & ~known, (void **)phStream));
}

CUresult cuEventCreate(CUevent *phEvent, unsigned int Flags)
{
	unsigned int known = CU_EVENT_BLOCKING_SYNC | CU_EVENT_DISABLE_TIMING;

	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     create(EVENT, Flags & ~known, (void **)phEvent));
}

CUresult cuStreamDestroy(CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     object_destroy(STREAM, hStream));
}

CUresult cuEventDestroy(CUevent hEvent)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     object_destroy(EVENT, hEvent));
}

static CUresult run_nothing(struct work *work)
{
	return CUDA_SUCCESS;
}

static CUresult record(CUevent event, CUstream stream)
{
	struct work work = { .run = run_nothing,
			     .uses = { object_find(EVENT, event) } };

	if (!work.uses[0])
		return no_such_handle();
	if (is_in_use(work.uses[0]))
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "overwriting an event that nobody waited for");
	return enqueue(stream, &work);
}

CUresult cuEventRecord(CUevent hEvent, CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?: record(hEvent, hStream));
}

static CUresult wait_for_event(struct object *event)
{
	struct object *stream;

	if (!event)
		return no_such_handle();
	if (injected_error("crash"))
		abort();
	if (injected_error("hang")) {
		for (;;)
			pause();
	}
	stream = stream_using(event);
	while (stream && stream_uses(stream, event))
		run_first(stream);
	return sticky_error;
}

CUresult cuEventSynchronize(CUevent hEvent)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     wait_for_event(object_find(EVENT, hEvent)));
}

static CUresult wait_for_stream(struct object *stream)
{
	if (!stream)
		return no_such_handle();
	while (stream->queue)
		run_first(stream);
	return sticky_error;
}

CUresult cuStreamSynchronize(CUstream hStream)
{
	return leave(enter(__func__, NEEDS_CONTEXT) ?:
			     wait_for_stream(object_find(STREAM, hStream)));
}
