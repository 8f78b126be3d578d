/* SPDX-License-Identifier: GPL-2.0-only */
/* Jobs: batches as the two byte streams of the netlink protocol. */
#ifndef LORENZ_JOB_H
#define LORENZ_JOB_H

#include <linux/workqueue.h>

#include "batch/queue.h"

/* Workers never wait for memory: writeback may be waiting for them. */
#define LORENZ_JOB_GFP (GFP_NOWAIT | __GFP_NOWARN | __GFP_NOMEMALLOC)

/**
 * struct lorenz_reader - a place in a job's input
 * @offset: in the stream
 * @batch: the current one, in the lane table and then again in the text
 * @span: the current one of that batch
 * @done: its lanes already described, or its bytes already read
 * @src: in the text, the next byte
 * @record: in the table, the lane at @offset
 */
struct lorenz_reader {
	unsigned int offset;
	struct lorenz_batch *batch;
	struct lorenz_span *span;
	unsigned int done;
	struct lorenz_cursor src;
	struct lorenz_nl_lane record;
};

/**
 * struct lorenz_job - work for the helper
 * @node: in the helper's list, while the helper may touch it
 * @work: ends the job, at the time-out or sooner
 * @id: its name in messages
 * @steps: Euler steps per byte
 * @lanes: in all batches
 * @bytes: of text, in all batches
 * @batches: what it consists of
 * @reader: how much the helper has read
 * @result: held back until it is whole, for requests may be in place
 * @received: how much of that has arrived
 * @accepted: it is whole and well-formed
 */
struct lorenz_job {
	struct list_head node;
	struct delayed_work work;
	u64 id;
	u32 steps;
	unsigned int lanes;
	unsigned int bytes;
	struct list_head batches;
	struct lorenz_reader reader;
	u8 *result;
	unsigned int received;
	bool accepted;
};

static inline unsigned int lorenz_job_unread(const struct lorenz_job *job)
{
	return job->lanes * sizeof(struct lorenz_nl_lane) + job->bytes -
	       job->reader.offset;
}

static inline unsigned int lorenz_job_result_size(const struct lorenz_job *job)
{
	return job->lanes * sizeof(struct lorenz_nl_state) + job->bytes;
}

/*
 * Takes waiting lanes, up to @quota. Never waits for memory: without it the job
 * is smaller, or NULL.
 */
struct lorenz_job *lorenz_job_create(u32 steps, struct lorenz_quota quota);

/* Copies out the next @len bytes of input, which must exist. */
void lorenz_job_read(struct lorenz_job *job, u8 *to, unsigned int len);

/* Of a whole result. */
bool lorenz_job_states_valid(const struct lorenz_job *job);

/* Delivers an accepted result, or hands the work back. Frees the job. */
void lorenz_job_finish(struct lorenz_job *job);

#endif
