// SPDX-License-Identifier: GPL-2.0-only
/*
 * Each worker reads a batch in its turn, and processes it alone. Batches sit in
 * a ring until those before them have gone out; whichever worker finds the
 * oldest one finished does the writing, while the others carry on.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/param.h>
#include <unistd.h>

#include "cipher/cipher.h"
#include "stream.h"

/* These three bound the memory, whatever the size, header or --threads. */
#define RING_BYTES (32 << 20)
#define MAX_WORKERS 256
#define STACK_BYTES (1 << 20)

/* Spare slots let a worker go on while a slower one holds up the writing. */
#define MIN_SLOTS_PER_WORKER 2
#define MAX_SLOTS_PER_WORKER 8

/* A batch is large enough to hide system calls, and fits in the cache. */
#define BATCH_BYTES (256 << 10)

/* Progress is noted after this many Euler steps, some tens of milliseconds. */
#define SLICE_STEPS (1 << 24)

struct slot {
	struct batch batch;
	bool finished;
};

struct pipeline {
	const struct job *job;
	size_t slice_bytes, batch_chunks;
	struct slot *slots;
	size_t slot_count;
	int cancel_fd;
	atomic_int status;

	pthread_mutex_t read_lock; /* taken before lock; guards what follows */
	uint64_t next_read;
	bool input_ended;
	pthread_t threads[MAX_WORKERS];
	unsigned int thread_count, max_threads;

	pthread_mutex_t lock; /* guards what follows, and slots' finished */
	pthread_cond_t slot_freed;
	uint64_t next_write;
	bool writing;
};

static void *run_worker(void *arg);

/* Returns true for the first failure, which alone is worth a message. */
static bool stop(struct pipeline *pipeline, enum status status)
{
	bool first;

	pthread_mutex_lock(&pipeline->lock);
	first = !pipeline->status;
	if (first)
		pipeline->status = status;
	pthread_cond_broadcast(&pipeline->slot_freed);
	pthread_mutex_unlock(&pipeline->lock);
	eventfd_write(pipeline->cancel_fd, 1);
	return first;
}

static void stop_for_engine(struct pipeline *pipeline)
{
	if (stop(pipeline, STATUS_ENGINE))
		report("the %s engine failed: %s", pipeline->job->engine_name,
		       lorenz_error());
}

/* Workers start as work appears. If one cannot, the rest do without it. */
static void add_worker(struct pipeline *pipeline)
{
	pthread_attr_t attributes;

	if (pipeline->thread_count == pipeline->max_threads)
		return;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	if (pthread_create(&pipeline->threads[pipeline->thread_count],
			   &attributes, run_worker, pipeline))
		pipeline->max_threads = pipeline->thread_count;
	else
		pipeline->thread_count++;
	pthread_attr_destroy(&attributes);
}

static struct slot *wait_for_slot(struct pipeline *pipeline)
{
	struct slot *slot =
		&pipeline->slots[pipeline->next_read % pipeline->slot_count];

	pthread_mutex_lock(&pipeline->lock);
	while (!pipeline->status &&
	       pipeline->next_read - pipeline->next_write ==
		       pipeline->slot_count)
		pthread_cond_wait(&pipeline->slot_freed, &pipeline->lock);
	pthread_mutex_unlock(&pipeline->lock);
	if (pipeline->status)
		return NULL;

	if (slot->batch.data ||
	    batch_allocate(&slot->batch, pipeline->job, pipeline->batch_chunks))
		return slot;
	if (stop(pipeline, STATUS_SYSTEM))
		report("out of memory");
	return NULL;
}

static struct slot *read_next(struct pipeline *pipeline)
{
	struct slot *slot;

	pthread_mutex_lock(&pipeline->read_lock);
	slot = pipeline->input_ended ? NULL : wait_for_slot(pipeline);
	if (slot) {
		batch_read(&slot->batch, pipeline->job,
			   pipeline->next_read * pipeline->batch_chunks,
			   pipeline->cancel_fd);
		pipeline->next_read++;
		pipeline->input_ended = slot->batch.last;
		if (!pipeline->input_ended)
			add_worker(pipeline);
	}
	pthread_mutex_unlock(&pipeline->read_lock);
	return slot;
}

static void seek_stream(struct lorenz_stream *stream, const struct pass *pass,
			uint64_t segment)
{
	uint8_t iv[LORENZ_IV_SIZE];

	memcpy(iv, pass->iv, sizeof(iv));
	lz_skip_segments(iv, segment);
	lorenz_stream_reset(stream, iv);
}

static int run_passes(const struct job *job, struct lorenz_stream **streams,
		      uint8_t *data, size_t size)
{
	int err = 0;

	for (size_t i = 0; i < job->pass_count && !err; i++)
		err = lorenz_stream_update(streams[i], data, data, size);
	return err;
}

static void run_cipher(struct pipeline *pipeline,
		       struct lorenz_stream **streams, struct batch *batch)
{
	const struct job *job = pipeline->job;
	uint64_t segment = batch->first *
			   (job->chunk_size / LORENZ_SEGMENT_SIZE);

	/* A sequential pass has one worker, whose stream needs no seeking. */
	for (size_t i = 0; i < job->pass_count; i++)
		if (job->passes[i].variant.segmented)
			seek_stream(streams[i], &job->passes[i], segment);

	for (size_t done = 0; done < batch->size && !pipeline->status;) {
		size_t size = MIN(batch->size - done, pipeline->slice_bytes);
		double began = seconds_now();

		if (run_passes(job, streams, batch->data + done, size))
			stop_for_engine(pipeline);
		else
			progress_advance(size, began);
		done += size;
	}
}

static void write_finished(struct pipeline *pipeline, struct slot *finished)
{
	pthread_mutex_lock(&pipeline->lock);
	finished->finished = true;
	while (!pipeline->writing && !pipeline->status) {
		struct slot *oldest = &pipeline->slots[pipeline->next_write %
						       pipeline->slot_count];
		enum status status;

		if (!oldest->finished)
			break;
		pipeline->writing = true;
		pthread_mutex_unlock(&pipeline->lock);

		status = batch_write(&oldest->batch, pipeline->job);
		if (status)
			stop(pipeline, status);

		pthread_mutex_lock(&pipeline->lock);
		pipeline->writing = false;
		oldest->finished = false;
		pipeline->next_write++;
		pthread_cond_signal(&pipeline->slot_freed);
	}
	pthread_mutex_unlock(&pipeline->lock);
}

static void work(struct pipeline *pipeline, struct lorenz_engine *engine)
{
	struct lorenz_stream *streams[MAX_PASSES] = { NULL };
	const struct job *job = pipeline->job;
	struct slot *slot;
	int err = 0;

	for (size_t i = 0; i < job->pass_count && !err; i++)
		err = pass_open_stream(&streams[i], engine, &job->passes[i]);
	if (err)
		stop_for_engine(pipeline);
	while (!err && (slot = read_next(pipeline))) {
		batch_verify(&slot->batch, job);
		run_cipher(pipeline, streams, &slot->batch);
		batch_seal(&slot->batch, job);
		write_finished(pipeline, slot);
	}
	for (size_t i = 0; i < MAX_PASSES; i++)
		lorenz_stream_free(streams[i]);
}

static void *run_worker(void *arg)
{
	struct pipeline *pipeline = arg;
	const struct job *job = pipeline->job;
	struct lorenz_engine *own = NULL;

	if (!job->engine_shared &&
	    lorenz_engine_open(&own, job->engine_name, 1))
		stop_for_engine(pipeline);
	else
		work(pipeline, own ? own : job->engine);
	lorenz_engine_close(own);
	return NULL;
}

static void plan(struct pipeline *pipeline)
{
	const struct job *job = pipeline->job;
	struct lorenz_variant variant = job_slowest_variant(job);
	size_t workers = MIN(job->workers, MAX_WORKERS);
	size_t slice = SLICE_STEPS / variant.steps;
	size_t width = 1, batch, slots;

	if (variant.segmented)
		width = lorenz_engine_width(job->engine) * LORENZ_SEGMENT_SIZE;
	batch = MIN(slice, BATCH_BYTES);
	batch = MIN(batch, RING_BYTES / (MIN_SLOTS_PER_WORKER * workers));
	pipeline->batch_chunks = MAX(batch / job->chunk_size,
				     howmany(width, job->chunk_size));
	pipeline->slice_bytes = roundup(slice, width);

	slots = RING_BYTES / (pipeline->batch_chunks * job->chunk_size);
	/* A GPU needs batches as wide as itself, whatever that takes. */
	if (job->engine_shared)
		slots = workers;
	else
		workers = MIN(workers, MAX(slots / MIN_SLOTS_PER_WORKER, 1));
	pipeline->slot_count =
		workers == 1 ? 1 : MIN(slots, MAX_SLOTS_PER_WORKER * workers);
	pipeline->max_threads = workers - 1;
}

enum status pipeline_run(const struct job *job)
{
	struct pipeline pipeline = {
		.job = job,
		.read_lock = PTHREAD_MUTEX_INITIALIZER,
		.lock = PTHREAD_MUTEX_INITIALIZER,
		.slot_freed = PTHREAD_COND_INITIALIZER,
	};

	plan(&pipeline);
	pipeline.slots = calloc(pipeline.slot_count, sizeof(*pipeline.slots));
	if (!pipeline.slots)
		return fail(STATUS_SYSTEM, "out of memory");
	pipeline.cancel_fd = eventfd(0, 0);
	if (pipeline.cancel_fd < 0) {
		free(pipeline.slots);
		return fail_errno("create", "an event counter");
	}

	progress_begin(job);
	/* Once this returns, nothing more is read, and so no worker starts. */
	work(&pipeline, job->engine);
	for (unsigned int i = 0; i < pipeline.thread_count; i++)
		pthread_join(pipeline.threads[i], NULL);
	progress_erase();

	for (size_t i = 0; i < pipeline.slot_count; i++)
		batch_free(&pipeline.slots[i].batch, job);
	free(pipeline.slots);
	close(pipeline.cancel_fd);
	return pipeline.status;
}
