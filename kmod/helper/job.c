// SPDX-License-Identifier: GPL-2.0-only
/*
 * Makes jobs of batches, reads out their input, and delivers their results.
 *
 * The input is read straight from the requests, which nothing writes to before
 * the whole result is accepted. So a job can be taken back at any time.
 */
#include <linux/sched.h>
#include <linux/slab.h>

#include "helper.h"
#include "sysfs.h"

static_assert(sizeof(struct lz_state) == sizeof(struct lorenz_nl_state));

static void start_span(struct lorenz_reader *reader, struct lorenz_span *span)
{
	reader->span = span;
	reader->src = span->src;
	reader->done = 0;
}

static void start_batch(struct lorenz_reader *reader, struct list_head *node)
{
	reader->batch = list_entry(node, struct lorenz_batch, node);
	start_span(reader, reader->batch->spans);
}

/* After the last span comes the first again. */
static void next_span(struct lorenz_job *job)
{
	struct lorenz_reader *reader = &job->reader;
	struct lorenz_batch *batch = reader->batch;

	if (reader->span + 1 < batch->spans + batch->count)
		start_span(reader, reader->span + 1);
	else if (!list_is_last(&batch->node, &job->batches))
		start_batch(reader, batch->node.next);
	else
		start_batch(reader, job->batches.next);
}

struct lorenz_job *lorenz_job_create(u32 steps, struct lorenz_quota quota)
{
	struct lorenz_job *job = kzalloc(sizeof(*job), LORENZ_JOB_GFP);
	struct lorenz_batch *batch;

	if (!job)
		return NULL;
	job->steps = steps;
	INIT_LIST_HEAD(&job->batches);

	/* A batch with room to spare has emptied the queue or met the quota. */
	do {
		batch = kmalloc(sizeof(*batch), LORENZ_JOB_GFP);
		if (!batch || !lorenz_queue_take(batch, steps, &quota)) {
			kfree(batch);
			break;
		}
		list_add_tail(&batch->node, &job->batches);
		job->lanes += batch->lanes;
		job->bytes += batch->bytes;
		quota.lanes -= batch->lanes;
		quota.bytes -= batch->bytes;
		cond_resched();
	} while (batch->count == ARRAY_SIZE(batch->spans));

	if (!job->lanes) {
		kfree(job);
		return NULL;
	}
	start_batch(&job->reader, job->batches.next);
	return job;
}

static void describe_next_lane(struct lorenz_job *job)
{
	struct lorenz_reader *reader = &job->reader;
	struct lorenz_nl_lane *record = &reader->record;
	const struct lorenz_span *span = reader->span;

	lorenz_span_state(span, reader->done, (void *)&record->state);
	memcpy(record->kick, span->key->kick, sizeof(record->kick));
	record->len = lorenz_lane_len(span, reader->done);
	record->flags = span->decrypt ? LORENZ_NL_LANE_DECRYPT : 0;

	if (++reader->done == lorenz_span_lanes(span))
		next_span(job);
}

static unsigned int read_table(struct lorenz_job *job, u8 *to, unsigned int len)
{
	struct lorenz_reader *reader = &job->reader;
	unsigned int at = reader->offset % sizeof(reader->record);

	if (!at)
		describe_next_lane(job);
	len = min_t(size_t, len, sizeof(reader->record) - at);
	memcpy(to, (u8 *)&reader->record + at, len);
	return len;
}

static unsigned int read_text(struct lorenz_job *job, u8 *to, unsigned int len)
{
	struct lorenz_reader *reader = &job->reader;

	len = min(len, reader->span->len - reader->done);
	if (reader->span->owner)
		lorenz_cursor_copy(&reader->src, to, len, true);
	else
		memset(to, 0, len);
	reader->done += len;
	if (reader->done == reader->span->len)
		next_span(job);
	return len;
}

void lorenz_job_read(struct lorenz_job *job, u8 *to, unsigned int len)
{
	lorenz_count(LORENZ_C_COPIED_BYTES, len);

	while (len) {
		unsigned int part = lorenz_job_unread(job) > job->bytes ?
					    read_table(job, to, len) :
					    read_text(job, to, len);

		job->reader.offset += part;
		to += part;
		len -= part;
	}
	lorenz_wipe_stack();
}

bool lorenz_job_states_valid(const struct lorenz_job *job)
{
	const struct lz_state *states = (const void *)job->result;

	for (unsigned int i = 0; i < job->lanes; i++)
		if (!lz_state_valid(&states[i]))
			return false;
	return true;
}

static void deliver(struct lorenz_batch *batch, const struct lz_state *states,
		    u8 *text)
{
	for (unsigned int i = 0; i < batch->count; i++) {
		struct lorenz_span *span = &batch->spans[i];

		if (lorenz_span_sequential(span))
			lorenz_span_set_state(span, states);
		if (span->owner)
			lorenz_cursor_copy(&span->dst, text, span->len, false);
		states += lorenz_span_lanes(span);
		text += span->len;
		cond_resched();
	}
	lorenz_count(LORENZ_C_COPIED_BYTES, batch->bytes);
	lorenz_queue_finish(batch);
}

void lorenz_job_finish(struct lorenz_job *job)
{
	size_t lane = 0, text = job->lanes * sizeof(struct lz_state);
	struct lorenz_batch *batch, *next;

	lorenz_count_batch(job->accepted ? LORENZ_C_OFFLOADED_BATCHES :
					   LORENZ_C_FALLBACK_BATCHES,
			   job->lanes, job->bytes);

	list_for_each_entry_safe(batch, next, &job->batches, node) {
		if (job->accepted) {
			deliver(batch, (struct lz_state *)job->result + lane,
				job->result + text);
			lane += batch->lanes;
			text += batch->bytes;
			kfree(batch);
		} else {
			lorenz_queue_return(batch);
		}
		lorenz_pool_wake();
	}

	kvfree_sensitive(job->result, job->received);
	kfree_sensitive(job);
}
