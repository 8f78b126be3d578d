// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The kernel engine: the module, over AF_ALG, which never returns an IV.
 *
 * A socket holds too few segments for the helper's threshold, but the module
 * pools the lanes of all the requests that are waiting. So a long segmented
 * message goes as a burst: each part gets a socket, and once all are filled, a
 * thread that reads it.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "kernel.h"

/* This bounds sockets, threads and kernel memory, and exceeds the largest job. */
#define BURST_REQUESTS 64

#define REQUEST_LANES (LZ_AFALG_LARGEST_REQUEST / LZ_SEGMENT_SIZE)
#define LANES_PER_CPU (LZ_AFALG_REQUEST_SIZE / LZ_SEGMENT_SIZE)

struct request {
	int fd, err;
	u8 *dst;
	size_t len;
};

struct burst {
	struct request requests[BURST_REQUESTS];
	size_t sockets; /* the first one is the session's own */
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

/* If fewer threads start than there are requests, this only takes longer. */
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

/* Requests are whole segments, and equal, so that the last burst is full too. */
static size_t request_size(size_t len, size_t sockets, size_t room)
{
	size_t bursts = howmany(len, sockets * room);

	return roundup(howmany(len, bursts * sockets), LZ_SEGMENT_SIZE);
}

static int burst_crypt(const struct lz_afalg *alg, const u8 iv[LZ_IV_SIZE],
		       bool decrypt, u8 *dst, const u8 *src, size_t len)
{
	u8 next_iv[LZ_IV_SIZE];
	struct burst burst = { 0 };
	size_t size;
	int err = 0;

	open_sockets(&burst, alg, MIN(howmany(len, alg->room), BURST_REQUESTS));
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

/* Returns the segments that a burst needs to occupy the helper, or the CPUs. */
static size_t burst_width(void)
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
	return MIN(requests, BURST_REQUESTS) * REQUEST_LANES;
}

struct session {
	struct lorenz_engine *engine;
	struct lz_afalg alg;
	unsigned int generation; /* lz_fork_generation() when it was opened */
	enum lz_mode mode;
	bool decrypt;
	bool begun; /* sequential: the socket holds the IV from then on */
	u8 iv[LZ_IV_SIZE]; /* segmented: that of the first unfinished segment */
	size_t held;
	u8 unfinished[LZ_SEGMENT_SIZE]; /* that segment's input so far */
};

static int open_variant(struct lz_afalg *alg, enum lz_mode mode, u32 steps,
			const u8 *key, size_t key_size)
{
	struct lorenz_variant variant = { steps, mode == LZ_SEGMENTED };
	char name[LORENZ_NAME_SIZE];

	lorenz_variant_name(&variant, name);
	if (steps != LZ_FULL_STEPS && steps != LZ_REDUCED_STEPS)
		return lz_fail(
			-EOPNOTSUPP,
			"the kernel has no %s, only lorenz, plorenz, lorenz16 and plorenz16: use the cpu engine",
			name);
	return lz_afalg_open(alg, name, key, key_size);
}

static int session_open(struct lorenz_engine *engine, void **opened,
			const struct stream_key *key, const u8 iv[LZ_IV_SIZE],
			bool decrypt)
{
	struct session *session = calloc(1, sizeof(*session));
	int err;

	if (!session)
		return lz_fail(-ENOMEM, "out of memory");
	err = open_variant(&session->alg, key->schedule.mode,
			   key->schedule.steps, key->bytes, key->size);
	if (err) {
		free(session);
		return err;
	}
	session->engine = engine;
	session->generation = lz_fork_generation();
	session->mode = key->schedule.mode;
	session->decrypt = decrypt;
	memcpy(session->iv, iv, sizeof(session->iv));
	*opened = session;
	return 0;
}

/* A segment cannot be resumed, so it is sent again from its start. */
static int extend_segment(struct session *session, u8 *dst, const u8 *src,
			  size_t len)
{
	size_t total = session->held + len;
	u8 out[LZ_SEGMENT_SIZE];
	int err;

	memcpy(session->unfinished + session->held, src, len);
	err = lz_afalg_crypt(&session->alg, session->iv, session->decrypt, out,
			     session->unfinished, total);
	if (!err)
		memcpy(dst, out + session->held, len);
	lz_wipe(out, total);
	session->held = total % LZ_SEGMENT_SIZE;
	lz_skip_segments(session->iv, total / LZ_SEGMENT_SIZE);
	return err;
}

static int send_segments(struct session *session, u8 *dst, const u8 *src,
			 size_t len)
{
	int err;

	if (len <= LZ_AFALG_REQUEST_SIZE)
		return lz_afalg_crypt(&session->alg, session->iv,
				      session->decrypt, dst, src, len);
	/* One burst at a time, however many streams the engine has. */
	lz_engine_lock(session->engine);
	err = burst_crypt(&session->alg, session->iv, session->decrypt, dst,
			  src, len);
	lz_engine_unlock(session->engine);
	return err;
}

static int update_segmented(struct session *session, u8 *dst, const u8 *src,
			    size_t len)
{
	size_t head = MIN(len, -session->held % LZ_SEGMENT_SIZE);
	size_t rest = len - head;
	int err = head ? extend_segment(session, dst, src, head) : 0;

	if (err || !rest)
		return err;
	/* The unfinished segment is saved first, since @dst may be @src. */
	session->held = rest % LZ_SEGMENT_SIZE;
	memcpy(session->unfinished, src + len - session->held, session->held);

	err = send_segments(session, dst + head, src + head, rest);
	lz_skip_segments(session->iv, rest / LZ_SEGMENT_SIZE);
	return err;
}

static int session_update(void *opened, u8 *dst, const u8 *src, size_t len)
{
	struct session *session = opened;
	const u8 *iv = session->begun ? NULL : session->iv;

	/* Parent and child could read each other's bytes from the one socket. */
	if (session->generation != lz_fork_generation())
		return lz_fail(
			-ECHILD,
			"this stream's socket belongs to the process before fork(): reset the stream, or open another");
	if (session->mode == LZ_SEGMENTED)
		return update_segmented(session, dst, src, len);
	session->begun = true;
	return lz_afalg_crypt(&session->alg, iv, session->decrypt, dst, src,
			      len);
}

static void session_close(void *opened)
{
	struct session *session = opened;

	lz_afalg_close(&session->alg);
	lz_wipe(session, sizeof(*session));
	free(session);
}

/*
 * Runs the key schedule backwards. A key of 3n + 2 bytes reaches every kick
 * that 3n or 3n + 1 bytes do, so only those sizes are tried.
 */
static size_t key_for_kick(u8 bytes[LZ_MAX_PASSWORD_SIZE], struct lz_key *key,
			   const s64 kick[3], u32 steps)
{
	for (size_t third = 0; third < ARRAY_SIZE(lz_kick_scale); third++) {
		for (size_t i = 0; i < 3; i++) {
			u64 a = kick[i] / lz_kick_scale[third];

			if (i < 2) {
				bytes[3 * third + i] = a;
				a >>= 8;
			}
			for (size_t n = 0; n < third; n++)
				bytes[i * third + n] = a >> (8 * n);
		}
		lz_key_init(key, LZ_SEQUENTIAL, steps, bytes, 3 * third + 2);
		if (!sodium_memcmp(key->kick, kick, sizeof(key->kick)))
			return 3 * third + 2;
	}
	return 0;
}

/* Opens the sequential variant under a key that has @kick. */
static int open_for_kick(struct lz_afalg *alg, struct lz_key *key,
			 const s64 kick[3], u32 steps)
{
	u8 bytes[LZ_MAX_PASSWORD_SIZE];
	size_t size = key_for_kick(bytes, key, kick, steps);
	int err;

	if (size)
		err = open_variant(alg, LZ_SEQUENTIAL, steps, bytes, size);
	else
		err = lz_fail(-EOPNOTSUPP,
			      "the kernel takes keys, and none has this kick");
	lz_wipe(bytes, sizeof(bytes));
	return err;
}

/* A lane is a sequential message whose IV is its state, sealed. */
static int kernel_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			    size_t count, u32 steps)
{
	struct lz_afalg alg = LZ_AFALG_CLOSED;
	struct lz_key key = { 0 };
	u8 iv[LZ_IV_SIZE];
	int err = 0;

	for (struct lz_lane *lane = lanes; lane < lanes + count && !err;
	     lane++) {
		if (!lane->len)
			continue;
		if (alg.fd < 0 ||
		    sodium_memcmp(key.kick, lane->kick, sizeof(key.kick))) {
			lz_afalg_close(&alg);
			err = open_for_kick(&alg, &key, lane->kick, steps);
			if (err)
				break;
		}
		lz_end(&key, iv, &lane->state);
		err = lz_afalg_crypt(&alg, iv, lane->decrypt, lane->dst,
				     lane->src, lane->len);
		memset(&lane->state, 0xff, sizeof(lane->state));
		lane->src += lane->len;
		lane->dst += lane->len;
		lane->len = 0;
	}
	lz_afalg_close(&alg);
	lz_wipe(&key, sizeof(key));
	return err;
}

static void kernel_close(struct lorenz_engine *engine)
{
	free(engine);
}

static const struct session_ops kernel_sessions = {
	.open = session_open,
	.update = session_update,
	.close = session_close,
};

static const struct engine_ops kernel_ops = {
	.run_lanes = kernel_run_lanes,
	.sessions = &kernel_sessions,
	.close = kernel_close,
};

int lz_kernel_open(struct lorenz_engine **opened)
{
	struct lorenz_engine *engine;
	struct lz_driver driver;
	int err = lz_best_driver(&driver, "plorenz", true);

	if (err)
		return err;
	engine = calloc(1, sizeof(*engine));
	if (!engine)
		return lz_fail(-ENOMEM, "out of memory");
	engine->ops = &kernel_ops;
	engine->width = burst_width();
	snprintf(engine->device, sizeof(engine->device), "%s", driver.name);
	*opened = engine;
	return 0;
}
