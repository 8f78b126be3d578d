// SPDX-License-Identifier: GPL-2.0-only
/* The synchronous drivers: a request is done when the call returns. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <crypto/internal/skcipher.h>
#include <linux/completion.h>

#include "batch/pool.h"
#include "counters.h"
#include "cpu/run.h"
#include "params.h"
#include "sync.h"

/* On the caller's stack, so that these drivers need no request context. */
struct waiter {
	struct lorenz_request queued;
	struct completion finished;
};

static const struct lz_key *key_of(struct skcipher_request *req)
{
	return crypto_skcipher_ctx(crypto_skcipher_reqtfm(req));
}

int lorenz_sync_crypt(const struct lz_backend *backend,
		      struct skcipher_request *req, bool decrypt)
{
	const struct lz_key *key = key_of(req);

	/* It has to be done here and now; all that we can do is to say so. */
	if (in_serving_softirq() && key->steps == LZ_FULL_STEPS &&
	    req->cryptlen >= LZ_SEGMENT_SIZE)
		pr_warn_once(
			"3000-step requests are holding up a softirq: use a -batch driver\n");

	lorenz_count(LORENZ_C_SYNC_REQUESTS, 1);
	lorenz_count(LORENZ_C_SYNC_BYTES, req->cryptlen);
	return lorenz_run_request(backend, key, req, decrypt);
}

/* Whether a second CPU, or a helper, could take some of it. */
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
					     bool decrypt)
{
	struct waiter waiter = {
		.queued.req = req,
		.queued.done = wake_waiter,
		.finished = COMPLETION_INITIALIZER_ONSTACK(waiter.finished),
	};
	int err = lorenz_queue_add(&waiter.queued, key_of(req), decrypt, true);

	if (err)
		return err;
	lorenz_pool_wake();
	wait_for_completion(&waiter.finished);
	return 0;
}

int lorenz_wait_crypt(struct skcipher_request *req, bool decrypt)
{
	if ((req->base.flags & CRYPTO_TFM_REQ_MAY_SLEEP) &&
	    is_large(key_of(req), req->cryptlen))
		return queue_and_wait(req, decrypt);
	return lorenz_sync_crypt(lorenz_pool_backend(), req, decrypt);
}
