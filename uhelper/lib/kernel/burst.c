// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include <stdatomic.h>
#include <sys/param.h>
#include <unistd.h>

#include "burst.h"
#include "pool.h"
#include "status.h"

#define REQUEST_LANES (LZ_AFALG_LARGEST_REQUEST / LZ_SEGMENT_SIZE)
#define LANES_PER_CPU (LZ_AFALG_REQUEST_SIZE / LZ_SEGMENT_SIZE)

struct request {
	int fd, err;
	u8 *dst;
	size_t len;
};

struct burst {
	struct request requests[LZ_BURST_REQUESTS];
	size_t sockets; /* the first of which is borrowed */
	size_t sent;
	atomic_size_t next_to_receive;
};

/* A program that is short of file descriptors gets smaller bursts. */
static void open_sockets(struct burst *burst, const struct lz_afalg *alg,
			 size_t wanted)
{
	burst->requests[0].fd = alg->fd;
	for (burst->sockets = 1; burst->sockets < wanted; burst->sockets++) {
		int fd = lz_afalg_accept(alg);

		if (fd < 0)
			break;
		burst->requests[burst->sockets].fd = fd;
	}
}

static void receive_some(void *context)
{
	struct burst *burst = context;
	size_t i;

	while ((i = burst->next_to_receive++) < burst->sent) {
		struct request *request = &burst->requests[i];

		request->err = lz_afalg_receive(request->fd, request->dst,
						request->len);
	}
}

/* With fewer threads than requests it only takes longer. */
static int receive_all(struct burst *burst)
{
	struct lz_pool *pool = lz_pool_new(burst->sent);

	burst->next_to_receive = 0;
	if (pool) {
		lz_pool_run(pool, lz_pool_threads(pool) - 1, receive_some,
			    burst);
		lz_pool_free(pool);
	} else {
		receive_some(burst);
	}
	for (size_t i = 0; i < burst->sent; i++) {
		if (burst->requests[i].err)
			return burst->requests[i].err;
	}
	return 0;
}

/* Whole segments, and even, so that the last burst is no runt. */
static size_t request_size(size_t len, size_t sockets, size_t room)
{
	size_t bursts = howmany(len, sockets * room);

	return roundup(howmany(len, bursts * sockets), LZ_SEGMENT_SIZE);
}

int lz_burst_crypt(const struct lz_afalg *alg, const u8 iv[LZ_IV_SIZE],
		   bool decrypt, u8 *dst, const u8 *src, size_t len)
{
	u8 next_iv[LZ_IV_SIZE];
	struct burst burst = { 0 };
	size_t size;
	int err = 0;

	open_sockets(&burst, alg,
		     MIN(howmany(len, alg->room), LZ_BURST_REQUESTS));
	size = request_size(len, burst.sockets, alg->room);
	memcpy(next_iv, iv, sizeof(next_iv));

	for (size_t at = 0; at < len && !err; at += size) {
		struct request *request = &burst.requests[burst.sent++];

		request->dst = dst + at;
		request->len = MIN(size, len - at);
		err = lz_afalg_send(alg, request->fd, next_iv, decrypt,
				    src + at, request->len);
		lz_skip_segments(next_iv, size / LZ_SEGMENT_SIZE);
		if (!err && (burst.sent == burst.sockets || len - at <= size)) {
			err = receive_all(&burst);
			burst.sent = 0;
		}
	}

	for (size_t i = 1; i < burst.sockets; i++)
		close(burst.requests[i].fd);
	return err ? lz_afalg_failed(err) : 0;
}

/*
 * The module starts a job as soon as a threshold of lanes waits, and gives the
 * CPUs what comes after the helper's last free job. So aim to fill those jobs.
 */
static size_t requests_for(const struct lz_status *status, u32 threshold)
{
	if (!status->attached || threshold > LORENZ_NL_MAX_JOB_LANES)
		return 0;
	return status->max_jobs * (threshold / REQUEST_LANES + 1);
}

size_t lz_burst_width(void)
{
	size_t requests = howmany(usable_cores() * LANES_PER_CPU,
				  REQUEST_LANES);
	struct lz_status status;

	/* A container may have AF_ALG, and no way to ask about the helper. */
	if (!lz_kernel_status(&status)) {
		requests = MAX(requests,
			       requests_for(&status, status.threshold));
		requests = MAX(requests,
			       requests_for(&status, status.threshold16));
	}
	return MIN(requests, LZ_BURST_REQUESTS) * REQUEST_LANES;
}
