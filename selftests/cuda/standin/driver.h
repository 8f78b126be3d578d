/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the parts of the stand-in share, under one lock. Each file calls only
 * those above its section. stream.c and module.c, which export nothing here,
 * come last.
 */
#ifndef STANDIN_DRIVER_H
#define STANDIN_DRIVER_H

#include <cuda.h>

#include "ptx.h"
#include "standin.h"

#pragma GCC visibility push(hidden)

/* settings.c */

struct settings {
	unsigned int devices, multiprocessors;
	uint64_t watchdog_cycles;
	bool quiet, flips;
};

extern struct settings settings;
extern struct standin_counters counters;

void read_settings(void);

/* Counts a call of @function, or an event, and says if it is to fail. */
CUresult injected_error(const char *function);

/* Reports a broken rule, and returns @result. */
CUresult violation(CUresult result, const char *rule);

/* objects.c */

enum kind {
	DEVICE_MEMORY,
	PINNED_MEMORY,
	MODULE,
	STREAM,
	EVENT
};

struct object {
	struct object *next;
	enum kind kind;
	/* An address, or a number that is never used again. */
	uintptr_t handle;
	void *data; /* memory, or a program */
	size_t size;
	struct work *queue; /* of a stream */
};

extern struct object *objects;

/* Takes over @data, even on failure. */
struct object *object_new(enum kind kind, void *data, size_t size);
struct object *object_find(enum kind kind, const void *handle);

/* Refuses an unknown object, and one that unfinished work refers to. */
CUresult object_destroy(enum kind kind, const void *handle);
void object_free(struct object *object);

bool is_unwiped(const struct object *object);

struct work {
	struct work *next;
	CUresult (*run)(struct work *work);
	const struct object *uses[2];
	void *to;
	const void *from;
	size_t size;
	unsigned char value;
	struct launch launch;
};

/* Nothing runs until the stream, or an event behind it, is synchronised. */
CUresult enqueue(CUstream handle, const struct work *work);
bool is_in_use(const struct object *object);
size_t count_waiting(void);
void drop_first(struct object *stream);
void discard_work(void);
bool stream_uses(const struct object *stream, const struct object *object);
struct object *stream_using(const struct object *object);
CUresult no_such_handle(void);

/* context.c */

/* A kernel's fault sets this, and all work in the context then returns it. */
extern CUresult sticky_error;

enum needs {
	NEEDS_NOTHING,
	NEEDS_INIT,
	NEEDS_CONTEXT
};

/* Every call is "leave(enter(...) ?: work)". */
CUresult enter(const char *function, enum needs needs);
CUresult leave(CUresult result);

/* memory.c */

void *device_bytes(uint64_t address, size_t size);

#pragma GCC visibility pop

#endif
