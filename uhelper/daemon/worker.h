/* SPDX-License-Identifier: GPL-2.0-only */
/* The thread that runs the engine, while the main one moves other jobs. */
#ifndef LORENZD_WORKER_H
#define LORENZD_WORKER_H

#include <pthread.h>
#include <stdatomic.h>

#include "job.h"
#include "options.h"

enum slot_state {
	SLOT_FREE,
	SLOT_ANNOUNCED, /* its input is still in the kernel */
	SLOT_READY, /* the worker's; in any other state, the main thread's */
	SLOT_DONE,
	SLOT_REFUSED, /* to be handed back */
};

struct slot {
	_Atomic enum slot_state state;
	struct job job;
};

struct worker {
	struct lorenz_engine *engine;
	struct slot slots[LORENZ_NL_MAX_JOBS];
	size_t slot_count;
	struct lorenz_lane *lanes; /* enough for all the slots at once */
	int ready_fd; /* eventfd: a slot is ready, or the thread is to stop */
	int done_fd; /* eventfd: the worker has given slots back */
	atomic_bool stopping;
	atomic_int error; /* the engine's, with which the thread has ended */
	pthread_t thread;
};

/* Takes all the memory that serving will need. */
int worker_start(struct worker *worker, struct lorenz_engine *engine,
		 const struct options *options);
void worker_submit(struct worker *worker, struct slot *slot);

/* Waits for the engine's current call, then wipes and frees every job. */
void worker_stop(struct worker *worker);

/* The slot in @state whose job is the oldest, or NULL. */
struct slot *worker_find(struct worker *worker, enum slot_state state);

#endif
