// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pools requests, and hands out their lanes.
 *
 * A segmented request stays in its queue until every segment is handed out, so
 * many batches may work on it at once. A sequential one leaves with its one
 * lane, and comes back with the next state.
 */
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "counters.h"
#include "params.h"
#include "queue.h"

/* A request goes to the back of its queue after so much. */
#define SEQUENTIAL_TURN_BYTES 4096
#define SEGMENTED_TURN_LANES 2048U

/**
 * struct queue - the work of one step count
 * @requests: those that have a lane ready
 * @lanes: how many lanes that is; also read without the lock
 * @returned: batches that were given back; also tested without the lock
 */
struct queue {
	struct list_head requests;
	unsigned long lanes;
	struct list_head returned;
};

/* Guards what follows, and every request that has been admitted. */
static DEFINE_SPINLOCK(queues_lock);

static struct queue full_steps_queue = {
	.requests = LIST_HEAD_INIT(full_steps_queue.requests),
	.returned = LIST_HEAD_INIT(full_steps_queue.returned),
};

static struct queue reduced_steps_queue = {
	.requests = LIST_HEAD_INIT(reduced_steps_queue.requests),
	.returned = LIST_HEAD_INIT(reduced_steps_queue.returned),
};

static unsigned int requests_in_progress;

static struct queue *queue_for(u32 steps)
{
	return steps == LZ_FULL_STEPS ? &full_steps_queue :
					&reduced_steps_queue;
}

unsigned long lorenz_queue_lanes(u32 steps)
{
	return READ_ONCE(queue_for(steps)->lanes);
}

bool lorenz_queue_has_work(u32 steps)
{
	return lorenz_queue_lanes(steps) ||
	       !list_empty(&queue_for(steps)->returned);
}

static void enqueue(struct lorenz_request *request, bool at_front)
{
	struct queue *queue = queue_for(request->rest.key->steps);

	lockdep_assert_held(&queues_lock);

	if (at_front)
		list_add(&request->node, &queue->requests);
	else
		list_add_tail(&request->node, &queue->requests);
	WRITE_ONCE(queue->lanes,
		   queue->lanes + lorenz_span_lanes(&request->rest));
}

/*
 * Nothing waits for room. The crypto API's way to wait is -EBUSY and a later
 * -EINPROGRESS callback, but the authenc of Linux 6.1 swallows that callback and
 * leaves dm-crypt asleep for good. The memory is the caller's in any case.
 */
int lorenz_queue_add(struct lorenz_request *request, const struct lz_key *key,
		     bool decrypt, bool may_backlog)
{
	bool past_depth;
	int err;

	err = lorenz_span_open(&request->rest, key, request->req, decrypt);
	if (err)
		return err;
	request->rest.owner = request;
	request->bytes_out = 0;
	request->turn = 0;

	spin_lock_bh(&queues_lock);
	past_depth = requests_in_progress >=
		     READ_ONCE(lorenz_params.queue_depth);
	if (past_depth && !may_backlog) {
		memzero_explicit(&request->rest, sizeof(request->rest));
		err = -ENOSPC;
	} else {
		requests_in_progress++;
		enqueue(request, false);
		lorenz_count(LORENZ_C_BATCH_REQUESTS, 1);
		lorenz_count(LORENZ_C_BACKLOGGED, past_depth);
	}
	spin_unlock_bh(&queues_lock);
	return err;
}

static void batch_clear(struct lorenz_batch *batch)
{
	batch->count = 0;
	batch->lanes = 0;
	batch->bytes = 0;
}

/* Moves the whole lanes that fit from @rest to @batch. Returns their bytes. */
static unsigned int batch_add(struct lorenz_batch *batch,
			      struct lorenz_span *rest,
			      const struct lorenz_quota *quota)
{
	unsigned int lanes = quota->lanes - batch->lanes;
	unsigned int room = quota->bytes - batch->bytes;
	struct lorenz_span *span;
	unsigned int len;

	if (!lanes || batch->count == ARRAY_SIZE(batch->spans))
		return 0;
	if (lorenz_span_sequential(rest)) {
		len = min(rest->len, quota->slice);
		if (len > room)
			return 0;
	} else {
		lanes = min(lanes, SEGMENTED_TURN_LANES);
		len = min(rest->len, lanes * LZ_SEGMENT_SIZE);
		if (len > room)
			len = round_down(room, LZ_SEGMENT_SIZE);
		if (!len)
			return 0;
	}

	span = &batch->spans[batch->count++];
	*span = *rest;
	span->len = len;
	span->booked = len;
	batch->lanes += lorenz_span_lanes(span);
	batch->bytes += len;
	lorenz_span_skip(rest, len);
	return len;
}

bool lorenz_queue_take(struct lorenz_batch *batch, u32 steps,
		       const struct lorenz_quota *quota)
{
	struct queue *queue = queue_for(steps);

	batch_clear(batch);

	spin_lock_bh(&queues_lock);
	while (!list_empty(&queue->requests)) {
		struct lorenz_request *request = list_first_entry(
			&queue->requests, struct lorenz_request, node);
		struct lorenz_span *rest = &request->rest;
		unsigned int len = batch_add(batch, rest, quota);

		if (!len)
			break;
		request->bytes_out += len;
		request->turn += len;
		if (rest->len && !lorenz_span_sequential(rest))
			list_move_tail(&request->node, &queue->requests);
		else
			list_del(&request->node);
	}
	WRITE_ONCE(queue->lanes, queue->lanes - batch->lanes);
	spin_unlock_bh(&queues_lock);

	return batch->count;
}

void lorenz_queue_return(struct lorenz_batch *batch)
{
	struct queue *queue = queue_for(batch->spans[0].key->steps);

	spin_lock_bh(&queues_lock);
	list_add_tail(&batch->node, &queue->returned);
	spin_unlock_bh(&queues_lock);
}

bool lorenz_queue_retake(struct lorenz_batch *batch, u32 steps,
			 unsigned int lanes)
{
	/* A sequential span goes whole: its request expects one state back. */
	const struct lorenz_quota quota = { lanes, UINT_MAX, UINT_MAX };
	struct list_head *returned = &queue_for(steps)->returned;

	if (list_empty(returned))
		return false;
	batch_clear(batch);

	spin_lock_bh(&queues_lock);
	while (!list_empty(returned)) {
		struct lorenz_batch *source =
			list_first_entry(returned, struct lorenz_batch, node);
		struct lorenz_span *last = &source->spans[source->count - 1];

		if (!batch_add(batch, last, &quota))
			break;
		if (!last->len && !--source->count) {
			list_del(&source->node);
			kfree_sensitive(source);
		}
	}
	spin_unlock_bh(&queues_lock);

	return batch->count;
}

/* Takes in a span that has been run. Returns whether its request is done. */
static bool collect(const struct lorenz_span *span)
{
	struct lorenz_request *request = span->owner;

	request->bytes_out -= span->booked;
	if (lorenz_span_sequential(span)) {
		request->rest.state = span->state;
		/* Within its turn it keeps its place, so sectors end in order. */
		if (request->turn >= SEQUENTIAL_TURN_BYTES)
			request->turn = 0;
		if (request->rest.len)
			enqueue(request, request->turn);
	}
	return !request->rest.len && !request->bytes_out;
}

void lorenz_queue_finish(struct lorenz_batch *batch)
{
	struct lorenz_request *request, *next;
	LIST_HEAD(finished);

	spin_lock_bh(&queues_lock);
	/* Backwards, as those that keep their places go in at the front. */
	for (unsigned int i = batch->count; i--;) {
		request = batch->spans[i].owner;
		if (collect(&batch->spans[i])) {
			list_add(&request->node, &finished);
			requests_in_progress--;
		}
	}
	spin_unlock_bh(&queues_lock);

	memzero_explicit(batch->spans, batch->count * sizeof(batch->spans[0]));

	list_for_each_entry_safe(request, next, &finished, node) {
		lorenz_span_close(&request->rest, request->req);
		request->done(request);
	}
}
