// SPDX-License-Identifier: GPL-2.0-only
/* Everything that the context owns, and the work that waits in its streams. */
#include <stdlib.h>
#include <sys/param.h>

#include "driver.h"

/* The host cannot use a handle as an address, and an overrun meets a gap. */
#define FIRST_HANDLE 0x7000000000000000ULL
#define HANDLE_GAP 0x100000

struct object *objects;

struct object *object_new(enum kind kind, void *data, size_t size)
{
	static uintptr_t next_handle = FIRST_HANDLE;
	struct object *object = malloc(sizeof(*object));

	if (!object) {
		free(data);
		return NULL;
	}
	*object = (struct object){
		.next = objects,
		.kind = kind,
		.handle = kind == PINNED_MEMORY ? (uintptr_t)data : next_handle,
		.data = data,
		.size = size,
	};
	next_handle += roundup(size, HANDLE_GAP) + HANDLE_GAP;
	objects = object;
	return object;
}

struct object *object_find(enum kind kind, const void *handle)
{
	struct object *object = objects;

	while (object &&
	       (object->kind != kind || object->handle != (uintptr_t)handle))
		object = object->next;
	return object;
}

bool is_unwiped(const struct object *object)
{
	const uint64_t *words = object->data;

	for (size_t i = 0; i < object->size / sizeof(*words); i++) {
		if (words[i] && words[i] != UNINITIALISED)
			return true;
	}
	return false;
}

CUresult no_such_handle(void)
{
	return violation(CUDA_ERROR_INVALID_HANDLE, "no such stream or event");
}

CUresult enqueue(CUstream handle, const struct work *work)
{
	struct object *stream = object_find(STREAM, handle);
	unsigned long busy = 0;
	struct work **link;

	if (!stream)
		return no_such_handle();
	for (link = &stream->queue; *link;)
		link = &(*link)->next;
	*link = malloc(sizeof(**link));
	if (!*link)
		return CUDA_ERROR_OUT_OF_MEMORY;
	**link = *work;

	for (struct object *object = objects; object; object = object->next)
		busy += !!object->queue;
	counters.streams_at_once = MAX(counters.streams_at_once, busy);
	return CUDA_SUCCESS;
}

bool stream_uses(const struct object *stream, const struct object *object)
{
	for (struct work *work = stream->queue; work; work = work->next) {
		if (work->uses[0] == object || work->uses[1] == object)
			return true;
	}
	return false;
}

struct object *stream_using(const struct object *object)
{
	struct object *stream = objects;

	while (stream && !stream_uses(stream, object))
		stream = stream->next;
	return stream;
}

bool is_in_use(const struct object *object)
{
	return object->queue || stream_using(object);
}

size_t count_waiting(void)
{
	size_t count = 0;

	for (struct object *stream = objects; stream; stream = stream->next) {
		for (struct work *work = stream->queue; work; work = work->next)
			count++;
	}
	return count;
}

void drop_first(struct object *stream)
{
	struct work *work = stream->queue;

	stream->queue = work->next;
	free(work);
}

void discard_work(void)
{
	for (struct object *stream = objects; stream; stream = stream->next) {
		while (stream->queue)
			drop_first(stream);
	}
}

void object_free(struct object *object)
{
	struct object **link = &objects;

	while (*link != object)
		link = &(*link)->next;
	*link = object->next;
	counters.freed_unwiped += is_unwiped(object);
	free(object->data);
	free(object);
}

/* NVIDIA's driver lets some of this pass, by waiting or by freeing later. */
CUresult object_destroy(enum kind kind, const void *handle)
{
	struct object *object = object_find(kind, handle);

	if (!object)
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "freeing what does not exist");
	if (is_in_use(object))
		return violation(CUDA_ERROR_INVALID_VALUE,
				 "freeing what unfinished work needs");
	object_free(object);
	return CUDA_SUCCESS;
}
