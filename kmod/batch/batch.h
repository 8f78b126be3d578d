/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Pools the lanes of many requests. The header has a section for each file, and
 * a file calls only those whose sections come before its own.
 */
#ifndef LORENZ_BATCH_H
#define LORENZ_BATCH_H

#include "cpu/cpu.h"
#include "turns.h"

/* client.c knows those who take turns: users, and their transforms. */

/* There is a queue for each step count. */
#define LORENZ_QUEUES 2

/* A queue has two classes of work. Only the bulk is ever offloaded. */
enum lorenz_class {
	LORENZ_SMALL,
	LORENZ_BULK,
	LORENZ_BOTH,
};

/* A user has a place in each class of each queue. */
struct lorenz_user {
	struct lorenz_turn turns[LORENZ_QUEUES][LORENZ_BOTH];
};

/**
 * struct lorenz_flow - the requests of one transform, in one direction
 * @user: in whose turns they are served
 * @lanes: the lanes of its requests that are not done
 * @turns: its place in each class
 */
struct lorenz_flow {
	struct lorenz_user *user;
	unsigned long lanes;
	struct lorenz_turn turns[LORENZ_BOTH];
};

/**
 * struct lorenz_client - a transform, of any driver
 * @key: its key
 * @owner: the user who made it
 * @privileged: whether that user could have made it for a dm-crypt volume
 * @flows: encryptions, then decryptions
 */
struct lorenz_client {
	struct lz_key key;
	struct lorenz_user *owner;
	bool privileged;
	struct lorenz_flow flows[2];
};

/* Call in the task that makes the transform. */
void lorenz_client_init(struct lorenz_client *client);

/* Returns the user that a request with CRYPTO_TFM_REQ_* @flags counts for. */
struct lorenz_user *lorenz_client_user(const struct lorenz_client *client,
				       u32 flags);

void lorenz_clients_init(void);

/* queue.c holds requests, and cuts batches from them. */

/**
 * struct lorenz_request - a request, from its admission until it is done
 * @req: as the crypto API knows it
 * @done: called once, in a task that holds no lock; it must not sleep
 * @turn: linked while it has a lane ready
 * @flow: the flow that it belongs to
 * @class: the class that it is in
 * @rest: what has not been handed out
 * @lanes: how many it came with, or 0 once it is done
 * @bytes_out: what has been handed out, and is not finished
 * @turn_bytes: what it has had since it last gave way within its flow
 * @abandoned: its submitter no longer wants the result
 *
 * The submitter sets the first two.
 */
struct lorenz_request {
	struct skcipher_request *req;
	void (*done)(struct lorenz_request *request);
	struct lorenz_turn turn;
	struct lorenz_flow *flow;
	enum lorenz_class class;
	struct lorenz_span rest;
	unsigned int lanes;
	unsigned int bytes_out;
	unsigned int turn_bytes;
	bool abandoned;
};

/*
 * A batch has spans of one step count, whose requests wait until it is
 * finished.
 */
struct lorenz_batch {
	struct list_head node; /* in a job's list, or a queue's */
	u32 steps;
	unsigned int count;
	unsigned int lanes;
	unsigned int bytes;
	struct lorenz_span spans[LZ_MAX_LANES];
};

/**
 * struct lorenz_quota - what a batch may hold
 * @class: the work that it is taken from
 * @lanes: the most lanes
 * @bytes: the most bytes
 * @slice: the bytes of a sequential lane, and of a flow's turn among others
 */
struct lorenz_quota {
	enum lorenz_class class;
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
int lorenz_queue_add(struct lorenz_request *request,
		     struct lorenz_client *client, bool decrypt,
		     bool may_backlog);

/*
 * Drops the lanes of @request that wait, and any that are returned later. It is
 * done, with only part of its output written, when no batch has any left.
 */
void lorenz_queue_abandon(struct lorenz_request *request, u32 steps);

/*
 * Cuts the spans of abandoned requests loose from a batch that is out, and that
 * nobody is running. They keep their size, but have no owner and no text.
 * Returns whether any span still has an owner.
 */
bool lorenz_queue_disown(struct lorenz_batch *batch);

/* Returns how many lanes lorenz_queue_take() could hand out at this moment. */
unsigned long lorenz_queue_lanes(u32 steps, enum lorenz_class class);

/* Returns whether there are any such lanes, or returned ones. */
bool lorenz_queue_has_work(u32 steps);

/* Fills @batch, taking flows in turn. Returns false if it stays empty. */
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

void lorenz_queues_init(void);

/* pool.c has the workers that run the batches. */

/* Call after making lanes ready: some worker will then look at the queues. */
void lorenz_pool_wake(void);

const struct lz_backend *lorenz_pool_backend(void);

/*
 * Workers run lanes on @widest. But first they offer them to @offload, which
 * returns true if it has taken some from the queue to be run elsewhere.
 */
int lorenz_pool_init(const struct lz_backend *widest,
		     bool (*offload)(u32 steps));
void lorenz_pool_exit(void);

#endif
