// SPDX-License-Identifier: GPL-2.0-only
/*
 * A libFuzzer target for all that the daemon parses. The input is what the
 * kernel might send, one message after another, and each whole job is taken
 * through to its result.
 */
#include <assert.h>
#include <stdlib.h>

#include "cipher/cipher.h"
#include "daemon/job.h"
#include "kernel/kernel.h"

#define MAX_LANES 8
#define MAX_BYTES 8192

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Stands in for the engine: the lanes must tile the text, and be fit to run. */
static void touch_lanes(const struct job *job, const struct lorenz_lane *lanes)
{
	const u8 *next = lanes[0].src;

	for (size_t i = 0; i < job->lanes; i++) {
		assert(lanes[i].src == next && lanes[i].dst == next);
		assert(lz_state_valid((const struct lz_state *)lanes[i].state));
		memset(lanes[i].dst, 0, lanes[i].len);
		next += lanes[i].len;
	}
	assert(next == job->buffer + job->received);
}

static void answer(struct job *job)
{
	static u32 buffer[LORENZ_NL_MAX_MESSAGE / sizeof(u32)];
	struct lorenz_lane lanes[MAX_LANES];

	if (!job_unpack(job, lanes))
		return;
	touch_lanes(job, lanes);
	job_pack(job, lanes);
	while (!job_put_result(job, mnl_nlmsg_put_header(buffer)))
		continue;
	assert(job->sent ==
	       job->lanes * sizeof(struct lorenz_nl_state) + job->bytes);
}

/* Returns whether @job awaits more input. */
static bool take(struct job *job, bool open, const struct lz_message *message)
{
	struct lz_status status;

	if (lz_status_parse(&status, message))
		assert(strlen(status.backend) < sizeof(status.backend) &&
		       strlen(status.engine) < sizeof(status.engine));
	if (message->cmd == LORENZ_CMD_JOB)
		return job_announce(job, message);
	if (!open || !job_receive(job, message))
		return false;
	if (!job_received_all(job))
		return true;
	answer(job);
	return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	bool open = false;
	struct job job;

	if (!job_init(&job, MAX_LANES, MAX_BYTES))
		abort();
	while (size) {
		struct lz_message message;
		u32 claimed = 0;
		size_t length;
		void *copy;

		/* A datagram has its own allocation, so that overruns show. */
		memcpy(&claimed, data, size < sizeof(claimed) ? 0 : 4);
		length = claimed && claimed < size ? claimed : size;
		copy = malloc(length);
		if (!copy)
			abort();
		memcpy(copy, data, length);
		if (lz_message_parse(&message, copy, length))
			open = take(&job, open, &message);
		free(copy);
		data += length;
		size -= length;
	}
	job_free(&job);
	return 0;
}
