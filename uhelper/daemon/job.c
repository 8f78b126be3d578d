// SPDX-License-Identifier: GPL-2.0-only
/*
 * Turns the module's messages into a job's lanes, and those into its result.
 *
 * The buffer holds the input stream: the lanes' records, then their text. The
 * text is ciphered where it lies, and the last states overwrite the end of the
 * records, so that the result stream is in one piece without a copy.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "job.h"

/* Two DATA attributes of this size fit in a message, beside its headers. */
#define RESULT_DATA_SIZE (LORENZ_NL_MAX_MESSAGE / 2 - 64)
#define DATA_PER_RESULT 2

_Static_assert(RESULT_DATA_SIZE <= LORENZ_NL_MAX_DATA, "DATA is too long");

static size_t input_size(u32 lanes, u32 bytes)
{
	return lanes * sizeof(struct lorenz_nl_lane) + bytes;
}

static u8 *text_start(const struct job *job)
{
	return job->buffer + input_size(job->lanes, 0);
}

static u8 *result_start(const struct job *job)
{
	return text_start(job) - job->lanes * sizeof(struct lorenz_nl_state);
}

bool job_init(struct job *job, u32 max_lanes, u32 max_bytes)
{
	*job = (struct job){
		.max_lanes = max_lanes,
		.max_bytes = max_bytes,
		.buffer = malloc(input_size(max_lanes, max_bytes)),
	};
	return job->buffer;
}

void job_wipe(struct job *job)
{
	if (job->received)
		lz_wipe(job->buffer, job->received);
	job->received = 0;
	job->sent = 0;
}

void job_free(struct job *job)
{
	job_wipe(job);
	free(job->buffer);
	job->buffer = NULL;
}

bool job_announce(struct job *job, const struct lz_message *message)
{
	struct lz_attrs attrs = message->attrs;

	job_wipe(job);
	return lz_attr_number(attrs, LORENZ_A_JOB_ID, &job->id) &&
	       lz_attr_number(attrs, LORENZ_A_STEPS, &job->steps) &&
	       lz_attr_number(attrs, LORENZ_A_LANES, &job->lanes) &&
	       lz_attr_number(attrs, LORENZ_A_BYTES, &job->bytes) &&
	       job->steps >= LORENZ_MIN_STEPS &&
	       job->steps <= LORENZ_MAX_STEPS && job->lanes >= 1 &&
	       job->lanes <= job->max_lanes && job->bytes <= job->max_bytes;
}

bool job_receive(struct job *job, const struct lz_message *reply)
{
	size_t total = input_size(job->lanes, job->bytes);
	struct lz_attrs attrs = reply->attrs;
	const struct nlattr *data;
	u32 offset;
	u64 id;

	if (reply->cmd != LORENZ_CMD_READ ||
	    !lz_attr_number(attrs, LORENZ_A_JOB_ID, &id) || id != job->id ||
	    !lz_attr_number(attrs, LORENZ_A_OFFSET, &offset) ||
	    offset != job->received)
		return false;
	while ((data = lz_attr_next(&attrs, LORENZ_A_DATA))) {
		size_t size = mnl_attr_get_payload_len(data);

		if (size > total - job->received)
			return false;
		memcpy(job->buffer + job->received, mnl_attr_get_payload(data),
		       size);
		job->received += size;
	}
	return job->received > offset;
}

bool job_received_all(const struct job *job)
{
	return job->received == input_size(job->lanes, job->bytes);
}

/*
 * A key's owner can steer a state out of range. Such a lane is refused here, so
 * that it does not count as a failure of the engine.
 */
static bool lane_valid(const struct lorenz_lane *lane)
{
	const struct lz_lane *core = (const struct lz_lane *)lane;

	return lz_state_valid(&core->state) && lz_kick_valid(core->kick);
}

bool job_unpack(const struct job *job, struct lorenz_lane *lanes)
{
	const struct lorenz_nl_lane *record = (const void *)job->buffer;
	u8 *text = text_start(job);
	size_t left = job->bytes;

	for (struct lorenz_lane *lane = lanes; lane < lanes + job->lanes;
	     lane++, record++) {
		if (!record->len || record->len > LORENZ_NL_MAX_LANE_BYTES ||
		    record->len > left ||
		    (record->flags & ~LORENZ_NL_LANE_DECRYPT))
			return false;
		memcpy(lane->state, &record->state, sizeof(lane->state));
		memcpy(lane->kick, record->kick, sizeof(lane->kick));
		lane->src = text;
		lane->dst = text;
		lane->len = record->len;
		lane->decrypt = record->flags & LORENZ_NL_LANE_DECRYPT;
		if (!lane_valid(lane))
			return false;
		text += record->len;
		left -= record->len;
	}
	return !left;
}

void job_pack(struct job *job, const struct lorenz_lane *lanes)
{
	struct lorenz_nl_state *states = (void *)result_start(job);

	for (size_t i = 0; i < job->lanes; i++)
		memcpy(&states[i], lanes[i].state, sizeof(*states));
}

bool job_put_result(struct job *job, struct nlmsghdr *request)
{
	const u8 *result = result_start(job);
	size_t total = text_start(job) + job->bytes - result;

	mnl_attr_put_u64(request, LORENZ_A_JOB_ID, job->id);
	mnl_attr_put_u32(request, LORENZ_A_OFFSET, job->sent);
	for (int i = 0; i < DATA_PER_RESULT && job->sent < total; i++) {
		size_t size = MIN(total - job->sent, RESULT_DATA_SIZE);

		mnl_attr_put(request, LORENZ_A_DATA, size, result + job->sent);
		job->sent += size;
	}
	if (job->sent < total)
		return false;
	mnl_attr_put(request, LORENZ_A_LAST, 0, "");
	return true;
}
