/* SPDX-License-Identifier: GPL-2.0-only */
/* Requests whose lanes are pooled, and the batches that are cut from them. */
#ifndef LORENZ_QUEUE_H
#define LORENZ_QUEUE_H

#include "cpu/span.h"

/**
 * struct lorenz_request - a request, from its admission until it is done
 * @req: as the crypto API knows it
 * @done: called once, in a task that holds no lock; it must not sleep
 * @node: in a queue while it has a lane ready
 * @rest: what has not been handed out
 * @bytes_out: what has been, and is not finished
 * @turn: bytes that a sequential request has done since it last gave way
 *
 * The submitter sets the first two.
 */
struct lorenz_request {
	struct skcipher_request *req;
	void (*done)(struct lorenz_request *request);
	struct list_head node;
	struct lorenz_span rest;
	unsigned int bytes_out;
	unsigned int turn;
};

/* Spans of one step count. Their requests wait until it is finished. */
struct lorenz_batch {
	struct list_head node; /* for its owner */
	unsigned int count;
	unsigned int lanes;
	unsigned int bytes;
	struct lorenz_span spans[LZ_MAX_LANES];
};

/* The most that a batch is to hold; @slice is for each sequential lane. */
struct lorenz_quota {
	unsigned int lanes;
	unsigned int bytes;
	unsigned int slice;
};

/*
 * Admits a request that is not empty, and returns 0. Past the queue's depth it
 * returns -ENOSPC instead, unless the request @may_backlog.
 *
 * After this, lorenz_queue_return() or lorenz_queue_finish(), it is for the
 * caller to see that a worker is awake.
 */
int lorenz_queue_add(struct lorenz_request *request, const struct lz_key *key,
		     bool decrypt, bool may_backlog);

/* How many lanes lorenz_queue_take() could hand out at this moment. */
unsigned long lorenz_queue_lanes(u32 steps);

/* Whether there are any such lanes, or returned ones. */
bool lorenz_queue_has_work(u32 steps);

/* Fills @batch, taking requests in turn. Returns false if it stays empty. */
bool lorenz_queue_take(struct lorenz_batch *batch, u32 steps,
		       const struct lorenz_quota *quota);

/* Gives back a batch from kmalloc() that was not run. The queue frees it. */
void lorenz_queue_return(struct lorenz_batch *batch);

/* Fills @batch with up to @lanes returned lanes, or returns false. */
bool lorenz_queue_retake(struct lorenz_batch *batch, u32 steps,
			 unsigned int lanes);

/*
 * Call once the batch's output is written and its sequential spans hold their
 * last states. It completes requests, and may make more lanes ready.
 */
void lorenz_queue_finish(struct lorenz_batch *batch);

#endif
