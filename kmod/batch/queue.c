// SPDX-License-Identifier: GPL-2.0-only
/*
 * Pools requests, and hands out their lanes.
 *
 * A queue is a tree of turns: its two classes, in each the users, for each user
 * the flows, and in each flow the requests. A batch takes one slice from a flow
 * and goes on to the next, so that everyone who waits has lanes in it.
 *
 * A segmented request stays in its queue until every segment is handed out, so
 * many batches may work on it at once. A sequential one leaves with its one
 * lane, and comes back with the next state.
 */
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "batch.h"
#include "sysfs.h"

/* A span is copied with no pause, so even a lone request is cut at this length. */
#define MAX_SPAN_BYTES (2048U * LZ_SEGMENT_SIZE)

/**
 * struct queue - the work of one step count
 * @turns: each class, and then the root above them
 * @ready: the lanes below each of those; also read without the lock
 * @returned: batches that were given back; also tested without the lock
 */
struct queue {
	struct lorenz_turn turns[LORENZ_BOTH + 1];
	unsigned long ready[LORENZ_BOTH + 1];
	struct list_head returned;
};

/* Guards what follows, every flow and turn, and every admitted request. */
static DEFINE_SPINLOCK(queues_lock);
static struct queue queues[LORENZ_QUEUES];
static unsigned int requests_in_progress;
static unsigned long lanes_in_progress;

static struct queue *queue_for(u32 steps)
{
	return &queues[steps == LZ_FULL_STEPS];
}

unsigned long lorenz_queue_lanes(u32 steps, enum lorenz_class class)
{
	return READ_ONCE(queue_for(steps)->ready[class]);
}

bool lorenz_queue_has_work(u32 steps)
{
	return lorenz_queue_lanes(steps, LORENZ_BOTH) ||
	       !list_empty(&queue_for(steps)->returned);
}

static void count_ready(struct queue *queue, enum lorenz_class class,
			long change)
{
	lockdep_assert_held(&queues_lock);

	WRITE_ONCE(queue->ready[class], queue->ready[class] + change);
	WRITE_ONCE(queue->ready[LORENZ_BOTH],
		   queue->ready[LORENZ_BOTH] + change);
}

static void enqueue(struct queue *queue, struct lorenz_request *request)
{
	lorenz_turn_join(&request->turn);
	count_ready(queue, request->class, lorenz_span_lanes(&request->rest));
}

/*
 * A job ends when its last lane does, seconds later perhaps. So a flow that has
 * no more than a batch to do stays on the CPU while others have more.
 */
static enum lorenz_class classify(const struct lorenz_request *request)
{
	const struct lorenz_flow *flow = request->flow;

	if (flow->lanes + request->lanes <= LZ_MAX_LANES &&
	    lanes_in_progress - flow->lanes > LZ_MAX_LANES)
		return LORENZ_SMALL;
	return LORENZ_BULK;
}

/* Hangs a new request in the tree, below its flow, its user and its class. */
static void admit(struct lorenz_request *request, struct lorenz_client *client)
{
	struct queue *queue = queue_for(client->key.steps);
	enum lorenz_class class = classify(request);
	struct lorenz_flow *flow = request->flow;
	struct lorenz_turn *user_turn;

	if (!flow->lanes)
		flow->user = lorenz_client_user(client,
						request->req->base.flags);
	user_turn = &flow->user->turns[queue - queues][class];
	user_turn->parent = &queue->turns[class];
	flow->turns[class].parent = user_turn;
	lorenz_turn_init(&request->turn, &flow->turns[class]);
	request->class = class;

	flow->lanes += request->lanes;
	lanes_in_progress += request->lanes;
	WRITE_ONCE(requests_in_progress, requests_in_progress + 1);
	enqueue(queue, request);
}

/*
 * Nothing waits for room. The crypto API's way to wait is -EBUSY and a later
 * -EINPROGRESS callback, but the authenc of Linux 6.1 swallows that callback and
 * leaves dm-crypt asleep for good. The memory is the caller's in any case.
 */
int lorenz_queue_add(struct lorenz_request *request,
		     struct lorenz_client *client, bool decrypt,
		     bool may_backlog)
{
	bool past_depth = READ_ONCE(requests_in_progress) >=
			  READ_ONCE(lorenz_params.queue_depth);
	int err;

	if (past_depth && !may_backlog)
		return -ENOSPC;
	err = lorenz_span_open(&request->rest, &client->key, request->req,
			       decrypt);
	if (err)
		return err;
	request->rest.owner = request;
	request->flow = &client->flows[decrypt];
	request->lanes = lorenz_span_lanes(&request->rest);
	request->bytes_out = 0;
	request->turn_bytes = 0;
	request->abandoned = false;

	spin_lock_bh(&queues_lock);
	admit(request, client);
	lorenz_count(LORENZ_C_BATCH_REQUESTS, 1);
	lorenz_count(LORENZ_C_BACKLOGGED, past_depth);
	spin_unlock_bh(&queues_lock);
	return 0;
}

static void batch_clear(struct lorenz_batch *batch, u32 steps)
{
	batch->steps = steps;
	batch->count = 0;
	batch->lanes = 0;
	batch->bytes = 0;
}

/*
 * Moves the whole lanes that fit, and @most bytes at most, from @rest to @batch.
 * Returns their bytes.
 */
static unsigned int batch_add(struct lorenz_batch *batch,
			      struct lorenz_span *rest,
			      const struct lorenz_quota *quota,
			      unsigned int most)
{
	unsigned int lanes = quota->lanes - batch->lanes;
	unsigned int room = quota->bytes - batch->bytes;
	unsigned int len = min(rest->len, most);
	struct lorenz_span *span;

	if (!lanes || batch->count == ARRAY_SIZE(batch->spans))
		return 0;
	if (lorenz_span_sequential(rest)) {
		len = min(len, quota->slice);
		if (len > room)
			return 0;
	} else {
		len = min(len, lanes * LZ_SEGMENT_SIZE);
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

/* Gives the next flow its turn. Returns false if the batch has no room for it. */
static bool take_turn(struct queue *queue, struct lorenz_batch *batch,
		      const struct lorenz_quota *quota)
{
	struct lorenz_turn *top = &queue->turns[quota->class];
	struct lorenz_turn *turn = lorenz_turn_next(top), *flow = turn->parent;
	struct lorenz_request *request =
		container_of(turn, struct lorenz_request, turn);
	struct lorenz_span *rest = &request->rest;
	bool alone = lorenz_turn_alone(flow, top);
	unsigned int len = batch_add(batch, rest, quota,
				     alone ? MAX_SPAN_BYTES : quota->slice);

	if (!len)
		return false;
	count_ready(queue, request->class, -(long)lorenz_lanes(rest->key, len));
	request->bytes_out += len;

	/*
	 * A request gives way within its flow only after a sector's worth of
	 * bytes. A sector is thus handed out whole, and does not wait for all
	 * those behind it.
	 */
	request->turn_bytes += len;
	if (request->turn_bytes >= LORENZ_MAX_SECTOR) {
		request->turn_bytes = 0;
		lorenz_turn_pass(turn, flow);
	}
	if (!alone)
		lorenz_turn_pass(flow, top);
	if (!rest->len || lorenz_span_sequential(rest))
		lorenz_turn_leave(turn);
	return true;
}

bool lorenz_queue_take(struct lorenz_batch *batch, u32 steps,
		       const struct lorenz_quota *quota)
{
	struct queue *queue = queue_for(steps);

	batch_clear(batch, steps);

	spin_lock_bh(&queues_lock);
	while (queue->ready[quota->class] && take_turn(queue, batch, quota))
		;
	spin_unlock_bh(&queues_lock);

	return batch->count;
}

bool lorenz_queue_retake(struct lorenz_batch *batch, u32 steps,
			 unsigned int lanes)
{
	/* A sequential span goes whole: its request expects one state back. */
	const struct lorenz_quota quota = {
		.lanes = lanes,
		.bytes = UINT_MAX,
		.slice = UINT_MAX,
	};
	struct list_head *returned = &queue_for(steps)->returned;

	if (list_empty(returned))
		return false;
	batch_clear(batch, steps);

	spin_lock_bh(&queues_lock);
	while (!list_empty(returned)) {
		struct lorenz_batch *source =
			list_first_entry(returned, struct lorenz_batch, node);
		struct lorenz_span *last = &source->spans[source->count - 1];

		if (!batch_add(batch, last, &quota, UINT_MAX))
			break;
		if (!last->len && !--source->count) {
			list_del(&source->node);
			kfree_sensitive(source);
		}
	}
	spin_unlock_bh(&queues_lock);

	return batch->count;
}

/* Moves @request to @finished, if nothing of it is left. */
static void retire(struct lorenz_request *request, struct list_head *finished)
{
	if (request->rest.len || request->bytes_out)
		return;
	request->flow->lanes -= request->lanes;
	lanes_in_progress -= request->lanes;
	request->lanes = 0;
	WRITE_ONCE(requests_in_progress, requests_in_progress - 1);
	list_add(&request->turn.node, finished);
}

/* This runs unlocked: a callback may free the request, its flow and its key. */
static void complete_requests(struct list_head *finished)
{
	struct lorenz_request *request, *next;
	bool sealed = false;

	list_for_each_entry(request, finished, turn.node) {
		sealed |= request->rest.has_state;
		lorenz_span_close(&request->rest, request->req);
	}
	if (sealed)
		lorenz_wipe_stack();
	list_for_each_entry_safe(request, next, finished, turn.node)
		request->done(request);
}

/* Takes in a span that has been run. */
static void collect(struct queue *queue, const struct lorenz_span *span,
		    struct list_head *finished)
{
	struct lorenz_request *request = span->owner;
	struct lorenz_turn *turn = &request->turn;

	request->bytes_out -= span->booked;
	if (lorenz_span_sequential(span)) {
		lorenz_span_set_state(&request->rest, &span->state);
		if (request->rest.len) {
			enqueue(queue, request);
			if (request->turn_bytes)
				list_move(&turn->node, &turn->parent->line);
		}
	}
	retire(request, finished);
}

void lorenz_queue_finish(struct lorenz_batch *batch)
{
	struct queue *queue = queue_for(batch->steps);
	LIST_HEAD(finished);

	spin_lock_bh(&queues_lock);
	/* Go backwards, as requests that keep their turns rejoin in front. */
	for (unsigned int i = batch->count; i--;)
		if (batch->spans[i].owner)
			collect(queue, &batch->spans[i], &finished);
	spin_unlock_bh(&queues_lock);
	complete_requests(&finished);

	memzero_explicit(batch->spans, batch->count * sizeof(batch->spans[0]));
}

static void disown(struct lorenz_batch *batch, struct list_head *finished)
{
	static const struct lz_key blank_keys[] = {
		[LZ_SEQUENTIAL].mode = LZ_SEQUENTIAL,
		[LZ_SEGMENTED].mode = LZ_SEGMENTED,
	};

	for (unsigned int i = 0; i < batch->count; i++) {
		struct lorenz_span *span = &batch->spans[i];
		struct lorenz_request *request = span->owner;

		if (!request || !request->abandoned)
			continue;
		span->owner = NULL;
		span->key = &blank_keys[span->key->mode];
		request->bytes_out -= span->len;
		retire(request, finished);
	}
}

bool lorenz_queue_disown(struct lorenz_batch *batch)
{
	LIST_HEAD(finished);

	spin_lock_bh(&queues_lock);
	disown(batch, &finished);
	spin_unlock_bh(&queues_lock);
	complete_requests(&finished);

	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->spans[i].owner)
			return true;
	return false;
}

/* Takes the spans of abandoned requests out of a returned batch. */
static void weed(struct lorenz_batch *batch, struct list_head *finished)
{
	unsigned int kept = 0;

	disown(batch, finished);
	for (unsigned int i = 0; i < batch->count; i++)
		if (batch->spans[i].owner)
			batch->spans[kept++] = batch->spans[i];
	batch->count = kept;
	if (!kept) {
		list_del(&batch->node);
		kfree_sensitive(batch);
	}
}

void lorenz_queue_return(struct lorenz_batch *batch)
{
	struct queue *queue = queue_for(batch->steps);
	LIST_HEAD(finished);

	spin_lock_bh(&queues_lock);
	list_add_tail(&batch->node, &queue->returned);
	weed(batch, &finished);
	spin_unlock_bh(&queues_lock);
	complete_requests(&finished);
}

void lorenz_queue_abandon(struct lorenz_request *request, u32 steps)
{
	struct queue *queue = queue_for(steps);
	struct lorenz_batch *batch, *next;
	LIST_HEAD(finished);

	spin_lock_bh(&queues_lock);
	if (request->lanes) {
		if (lorenz_turn_linked(&request->turn)) {
			lorenz_turn_leave(&request->turn);
			count_ready(queue, request->class,
				    -(long)lorenz_span_lanes(&request->rest));
		}
		request->abandoned = true;
		request->rest.len = 0;
		retire(request, &finished);
		list_for_each_entry_safe(batch, next, &queue->returned, node)
			weed(batch, &finished);
	}
	spin_unlock_bh(&queues_lock);
	complete_requests(&finished);
}

void __init lorenz_queues_init(void)
{
	lorenz_clients_init();
	for (struct queue *queue = queues; queue < queues + LORENZ_QUEUES;
	     queue++) {
		struct lorenz_turn *root = &queue->turns[LORENZ_BOTH];

		lorenz_turn_init(root, NULL);
		lorenz_turn_init(&queue->turns[LORENZ_SMALL], root);
		lorenz_turn_init(&queue->turns[LORENZ_BULK], root);
		INIT_LIST_HEAD(&queue->returned);
	}
}
