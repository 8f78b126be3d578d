/* SPDX-License-Identifier: GPL-2.0-only */
/* The daemon's jobs, and the thread that runs them on the engine. */
#ifndef LORENZD_JOB_H
#define LORENZD_JOB_H

#include "daemon.h"

/* job.c turns messages into lanes and back, and does no I/O. */

struct job {
	/* job_init() sets these three, and they never change. */
	u32 max_lanes, max_bytes;
	u8 *buffer;

	u64 id;
	u32 steps, lanes, bytes;
	size_t received, sent; /* bytes of the input, and of the result */
};

bool job_init(struct job *job, u32 max_lanes, u32 max_bytes);
void job_free(struct job *job);

/* Starts on a JOB message; false if it is malformed or too large. */
bool job_announce(struct job *job, const struct lz_message *message);

/* Adds a reply to READ; false unless it is the next part of the input. */
bool job_receive(struct job *job, const struct lz_message *reply);
bool job_received_all(const struct job *job);

/* Makes @job->lanes lanes that work in place; false if any is invalid. */
bool job_unpack(const struct job *job, struct lorenz_lane *lanes);

/* Turns the input into the result, once those lanes have been run. */
void job_pack(struct job *job, const struct lorenz_lane *lanes);

/* Puts the next part of the result in a RESULT; true if it is the last. */
bool job_put_result(struct job *job, struct nlmsghdr *request);

void job_wipe(struct job *job);

/* worker.c runs the engine, while the main thread moves other jobs. */

enum slot_state {
	SLOT_FREE,
	SLOT_ANNOUNCED, /* its input is still in the kernel */
	SLOT_READY, /* only in this state is it the worker thread's */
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
	atomic_int error; /* the engine's error, which ended the thread */
	pthread_t thread;
};

/* Takes all the memory that serving will need. */
int worker_start(struct worker *worker, struct lorenz_engine *engine,
		 const struct options *options);
void worker_submit(struct worker *worker, struct slot *slot);

/* Waits for the engine's current call, then wipes and frees every job. */
void worker_stop(struct worker *worker);

/* Returns the slot in @state whose job is the oldest, or NULL. */
struct slot *worker_find(struct worker *worker, enum slot_state state);

#endif
