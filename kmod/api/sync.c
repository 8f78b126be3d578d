// SPDX-License-Identifier: GPL-2.0-only
/* The synchronous drivers: a request is done when the call returns. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/blk_types.h>
#include <linux/completion.h>

#include "api.h"
#include "helper/helper.h"
#include "sysfs.h"

/*
 * A request that may not pause gets at most so many Euler steps: one sector of
 * the slowest variant. The limit is the same for every driver, since any of
 * them may find the FPU taken and have to work in integers.
 */
#define MAX_ATOMIC_STEPS (LORENZ_MAX_SECTOR * LZ_FULL_STEPS)

/* A waiter is on the caller's stack, so these drivers need no request context. */
struct waiter {
	struct lorenz_request queued;
	struct completion finished;
};

static struct lorenz_client *client_of(struct skcipher_request *req)
{
	return crypto_skcipher_ctx(crypto_skcipher_reqtfm(req));
}

/*
 * dm-crypt may encrypt in the task that writes, and makes any failure an I/O error
 * for the file system. Its requests do not allow sleep today. In case they ever
 * do, whatever could be a sector is finished.
 */
static enum lorenz_pause pause_for(struct skcipher_request *req)
{
	if (!(req->base.flags & CRYPTO_TFM_REQ_MAY_SLEEP))
		return LORENZ_ATOMIC;
	if (client_of(req)->privileged && req->cryptlen <= LORENZ_MAX_SECTOR &&
	    IS_ALIGNED(req->cryptlen, SECTOR_SIZE))
		return LORENZ_YIELDING;
	return LORENZ_KILLABLE;
}

static int run_here(const struct lz_backend *backend,
		    struct skcipher_request *req, bool decrypt,
		    enum lorenz_pause pause)
{
	const struct lz_key *key = &client_of(req)->key;

	if (pause == LORENZ_ATOMIC &&
	    req->cryptlen > MAX_ATOMIC_STEPS / key->steps) {
		pr_warn_once(
			"refused %u bytes: at %u steps, a request that may not sleep has at most %u\n",
			req->cryptlen, key->steps,
			MAX_ATOMIC_STEPS / key->steps);
		return -EMSGSIZE;
	}

	/* A sector has to be done here and now; all that we can do is to say so. */
	if (in_softirq() && key->steps == LZ_FULL_STEPS &&
	    req->cryptlen >= LZ_SEGMENT_SIZE)
		pr_warn_once(
			"3000-step requests are holding up softirqs: use a -batch driver\n");

	lorenz_count(LORENZ_C_SYNC_REQUESTS, 1);
	lorenz_count(LORENZ_C_SYNC_BYTES, req->cryptlen);
	return lorenz_run_request(backend, key, req, decrypt, pause);
}

/* Returns whether a second CPU, or a helper, could take some of the request. */
static bool is_large(const struct lz_key *key, unsigned int len)
{
	unsigned int lanes = lorenz_lanes(key, len);

	return lanes > lorenz_pool_backend()->width ||
	       lanes >= lorenz_threshold(key->steps);
}

static void wake_waiter(struct lorenz_request *queued)
{
	complete(&container_of(queued, struct waiter, queued)->finished);
}

static noinline_for_stack int queue_and_wait(struct skcipher_request *req,
					     bool decrypt,
					     enum lorenz_pause pause)
{
	struct waiter waiter = {
		.queued.req = req,
		.queued.done = wake_waiter,
		.finished = COMPLETION_INITIALIZER_ONSTACK(waiter.finished),
	};
	struct lorenz_client *client = client_of(req);
	int err = lorenz_queue_add(&waiter.queued, client, decrypt, true);

	if (err)
		return err;
	lorenz_pool_wake();

	/* The freezer does not wake a killable task, so this looks now and then. */
	while (pause == LORENZ_KILLABLE && !err) {
		err = lorenz_heed_signals();
		if (!err && wait_for_completion_killable_timeout(
				    &waiter.finished, HZ / 4) > 0)
			return 0;
	}

	/* An abandoned request still waits for its running batches. */
	if (err) {
		lorenz_queue_abandon(&waiter.queued, client->key.steps);
		lorenz_helper_disown();
	}
	wait_for_completion(&waiter.finished);
	return err;
}

int lorenz_sync_crypt(const struct lz_backend *backend,
		      struct skcipher_request *req, bool decrypt)
{
	enum lorenz_pause pause = pause_for(req);

	if (!backend && pause != LORENZ_ATOMIC &&
	    is_large(&client_of(req)->key, req->cryptlen))
		return queue_and_wait(req, decrypt, pause);
	return run_here(backend ?: lorenz_pool_backend(), req, decrypt, pause);
}
