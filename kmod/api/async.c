// SPDX-License-Identifier: GPL-2.0-only
/*
 * The asynchronous drivers: requests go into the queue, and end in a callback.
 *
 * Callbacks are meant to run with bottom halves off, and some callers rely on
 * that. But with no_write_workqueue, dm-crypt submits a write to the disk from
 * its encryption's callback, and sleeps there if the disk is busy. So that
 * callback runs in a task of its own, unless the request came with bottom halves
 * off, which shows that its caller can do without sleeping.
 */
#include <linux/llist.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "api.h"

/**
 * struct lorenz_courier - runs one transform's callbacks that may sleep
 * @workqueue: not shared, because a volume's callbacks may sleep until those of
 *	the volume beneath it have run. Each needs a thread in reserve.
 * @parcel: the requests that are done, and that no work item has taken yet
 * @dismissal: frees it, since a callback may itself free the transform
 */
struct lorenz_courier {
	struct workqueue_struct *workqueue;
	struct llist_head parcel;
	struct work_struct dismissal;
};

struct async_request {
	struct lorenz_request queued;
	struct llist_node in_parcel;
	struct work_struct callback;
};

static struct workqueue_struct *dismissal_workqueue;

static void call_back_atomically(struct lorenz_request *queued)
{
	local_bh_disable();
	skcipher_request_complete(queued->req, 0);
	local_bh_enable();
}

static struct lorenz_async_ctx *ctx_of(struct skcipher_request *req)
{
	return crypto_skcipher_ctx(crypto_skcipher_reqtfm(req));
}

static void call_back_in_task(struct work_struct *work)
{
	struct async_request *request, *next;
	struct llist_node *parcel;

	request = container_of(work, struct async_request, callback);
	parcel = llist_del_all(&ctx_of(request->queued.req)->courier->parcel);
	llist_for_each_entry_safe(request, next, llist_reverse_order(parcel),
				  in_parcel) {
		skcipher_request_complete(request->queued.req, 0);
		cond_resched();
	}
}

/* The first request of a parcel lends its work item to the whole parcel. */
static void hand_to_courier(struct lorenz_request *queued)
{
	struct async_request *request = skcipher_request_ctx(queued->req);
	struct lorenz_courier *courier = ctx_of(queued->req)->courier;

	if (!llist_add(&request->in_parcel, &courier->parcel))
		return;
	INIT_WORK(&request->callback, call_back_in_task);
	queue_work(courier->workqueue, &request->callback);
}

int lorenz_async_crypt(struct skcipher_request *req, bool decrypt)
{
	struct async_request *request = skcipher_request_ctx(req);
	struct lorenz_async_ctx *ctx = ctx_of(req);
	int err;

	if (!req->cryptlen)
		return 0;

	request->queued.req = req;
	if (ctx->courier && !decrypt && !in_softirq())
		request->queued.done = hand_to_courier;
	else
		request->queued.done = call_back_atomically;

	err = lorenz_queue_add(&request->queued, &ctx->client, decrypt,
			       req->base.flags & CRYPTO_TFM_REQ_MAY_BACKLOG);
	if (err)
		return err;

	/* The request may be complete, and freed, already. */
	lorenz_pool_wake();
	return -EINPROGRESS;
}

static void free_courier(struct work_struct *work)
{
	struct lorenz_courier *courier =
		container_of(work, struct lorenz_courier, dismissal);

	destroy_workqueue(courier->workqueue);
	kfree(courier);
}

int lorenz_async_init_tfm(struct crypto_skcipher *tfm)
{
	struct lorenz_async_ctx *ctx = crypto_skcipher_ctx(tfm);
	struct lorenz_courier *courier;

	crypto_skcipher_set_reqsize(tfm, sizeof(struct async_request));

	/*
	 * Unprivileged users make no volumes, and must not get one thread for
	 * each socket.
	 */
	if (!ctx->client.privileged)
		return 0;

	courier = kmalloc(sizeof(*courier), GFP_KERNEL);
	if (!courier)
		return -ENOMEM;
	/* Callbacks get several CPUs, since authenc computes its MAC in them. */
	courier->workqueue =
		alloc_workqueue("lorenz_callback", WQ_UNBOUND | WQ_MEM_RECLAIM,
				min_t(int, num_possible_cpus(), WQ_DFL_ACTIVE));
	if (!courier->workqueue) {
		kfree(courier);
		return -ENOMEM;
	}
	init_llist_head(&courier->parcel);
	INIT_WORK(&courier->dismissal, free_courier);
	ctx->courier = courier;
	return 0;
}

void lorenz_async_exit_tfm(struct crypto_skcipher *tfm)
{
	struct lorenz_async_ctx *ctx = crypto_skcipher_ctx(tfm);

	if (ctx->courier)
		queue_work(dismissal_workqueue, &ctx->courier->dismissal);
}

int __init lorenz_async_init(void)
{
	dismissal_workqueue = alloc_workqueue("lorenz_dismiss", WQ_UNBOUND, 0);
	return dismissal_workqueue ? 0 : -ENOMEM;
}

void lorenz_async_exit(void)
{
	destroy_workqueue(dismissal_workqueue);
}
