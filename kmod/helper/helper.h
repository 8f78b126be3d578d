/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Offloads to a helper in userspace. The header has a section for each file,
 * and a file calls only those whose sections come before its own.
 */
#ifndef LORENZ_HELPER_H
#define LORENZ_HELPER_H

#include <net/genetlink.h>
#include <linux/workqueue.h>

#include "batch/batch.h"

/* job.c presents batches as the two byte streams of the netlink protocol. */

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

/* Checks the states of a result that has arrived whole. */
bool lorenz_job_states_valid(const struct lorenz_job *job);

/* Delivers an accepted result, or hands the work back. Frees the job. */
void lorenz_job_finish(struct lorenz_job *job);

/* helper.c keeps the attached helper, which is known by its socket. */

/* An offer is what a helper says of itself when it attaches. */
struct lorenz_offer {
	char engine[LORENZ_NL_NAME_SIZE];
	u32 max_jobs;
	u32 max_lanes;
	u32 max_bytes;
};

/* These send to a helper. They wait for neither memory nor socket space. */
struct lorenz_helper_ops {
	int (*announce)(u32 portid, const struct lorenz_job *job);
	void (*dismiss)(u32 portid);
};

struct lorenz_helper_status {
	struct lorenz_offer offer;
	u32 jobs;
	bool stalled;
};

/* Makes a job of the waiting lanes, if that is worthwhile and possible. */
bool lorenz_helper_offload(u32 steps);

/* Frees abandoned requests from their jobs, which go on if others are in them. */
void lorenz_helper_disown(void);

/* A helper begins paused: it gets no new jobs. */
int lorenz_helper_attach(struct sock *sk, u32 portid,
			 const struct lorenz_helper_ops *ops,
			 const struct lorenz_offer *offer);
int lorenz_helper_pause(const struct sock *sk, bool paused);
int lorenz_helper_detach(const struct sock *sk);
bool lorenz_helper_is(const struct sock *sk);

/* Returns false if there is no helper. */
bool lorenz_helper_status(struct lorenz_helper_status *status);

/*
 * Finds a job of the helper at @sk, and holds it, or returns an error pointer.
 * Time-outs and workers wait while a job is held: allocate nothing meanwhile.
 */
struct lorenz_job *lorenz_helper_hold(const struct sock *sk, u64 id);

/*
 * Lets go of a held job. With @end it is the helper's no more, and gets
 * finished.
 */
void lorenz_helper_release(struct lorenz_job *job, bool end);

int lorenz_helper_init(void);
void lorenz_helper_exit(void);

/* transfer.c has the commands READ, RESULT and FAIL. */

int lorenz_transfer_read(const struct genl_family *family, struct sk_buff *skb,
			 struct genl_info *info);
int lorenz_transfer_result(struct sk_buff *skb, struct genl_info *info);
int lorenz_transfer_fail(struct sk_buff *skb, struct genl_info *info);

/* netlink.c has the family, and its other commands. */

int lorenz_netlink_init(void);
void lorenz_netlink_exit(void);

#endif
