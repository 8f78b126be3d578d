// SPDX-License-Identifier: GPL-2.0-only
/* The thread that runs the engine on the jobs that are ready. */
#include <errno.h>
#include <stdlib.h>
#include <sys/eventfd.h>

#include "job.h"

/* A round runs all jobs of one step count at once, as a full GPU is fastest. */
struct round {
	struct slot *slots[LORENZ_NL_MAX_JOBS];
	size_t count, lanes;
	u32 steps;
};

struct slot *worker_find(struct worker *worker, enum slot_state state)
{
	struct slot *oldest = NULL;

	for (size_t i = 0; i < worker->slot_count; i++) {
		struct slot *slot = &worker->slots[i];

		if (slot->state == state &&
		    (!oldest || slot->job.id < oldest->job.id))
			oldest = slot;
	}
	return oldest;
}

static void gather(struct worker *worker, struct round *round)
{
	for (size_t i = 0; i < worker->slot_count; i++) {
		struct slot *slot = &worker->slots[i];
		struct lorenz_lane *lanes = worker->lanes + round->lanes;

		if (slot->state != SLOT_READY ||
		    slot->job.steps != round->steps)
			continue;
		if (job_unpack(&slot->job, lanes)) {
			round->slots[round->count++] = slot;
			round->lanes += slot->job.lanes;
		} else {
			lz_wipe(lanes, slot->job.lanes * sizeof(*lanes));
			slot->state = SLOT_REFUSED;
		}
	}
}

static void run_round(struct worker *worker, u32 steps)
{
	const struct lorenz_lane *lanes = worker->lanes;
	struct round round = { .steps = steps };
	int err;

	gather(worker, &round);
	err = lorenz_run_lanes(worker->engine, worker->lanes, round.lanes,
			       steps);
	if (err) {
		log_line("the engine failed: %s", lorenz_error());
		worker->error = err;
	}
	for (size_t i = 0; i < round.count && !err; i++) {
		struct slot *slot = round.slots[i];

		job_pack(&slot->job, lanes);
		lanes += slot->job.lanes;
		slot->state = SLOT_DONE;
	}
	eventfd_write(worker->done_fd, 1);
	lz_wipe(worker->lanes, round.lanes * sizeof(*lanes));
}

static void *work(void *context)
{
	struct worker *worker = context;

	while (!worker->stopping && !worker->error) {
		struct slot *oldest = worker_find(worker, SLOT_READY);
		eventfd_t count;

		if (oldest)
			run_round(worker, oldest->job.steps);
		else
			eventfd_read(worker->ready_fd, &count);
	}
	return NULL;
}

static void release(struct worker *worker)
{
	for (size_t i = 0; i < worker->slot_count; i++)
		job_free(&worker->slots[i].job);
	free(worker->lanes);
	if (worker->ready_fd >= 0)
		close(worker->ready_fd);
	if (worker->done_fd >= 0)
		close(worker->done_fd);
}

static int acquire(struct worker *worker, const struct options *options)
{
	worker->ready_fd = eventfd(0, EFD_CLOEXEC);
	worker->done_fd = eventfd(0, EFD_CLOEXEC);
	if (worker->ready_fd < 0 || worker->done_fd < 0)
		return -errno;
	worker->lanes = calloc(worker->slot_count * options_job_lanes(options),
			       sizeof(*worker->lanes));
	if (!worker->lanes)
		return -ENOMEM;
	for (size_t i = 0; i < worker->slot_count; i++) {
		if (!job_init(&worker->slots[i].job, options_job_lanes(options),
			      options->job_bytes))
			return -ENOMEM;
	}
	return -pthread_create(&worker->thread, NULL, work, worker);
}

int worker_start(struct worker *worker, struct lorenz_engine *engine,
		 const struct options *options)
{
	int err;

	*worker = (struct worker){ .engine = engine,
				   .slot_count = options->jobs };
	err = acquire(worker, options);
	if (!err)
		return 0;
	release(worker);
	return lz_fail(
		err,
		"cannot set up %u jobs of %u bytes (%s): lower --jobs or --job-size, or raise the limit on locked memory",
		options->jobs, options->job_bytes, strerror(-err));
}

void worker_submit(struct worker *worker, struct slot *slot)
{
	slot->state = SLOT_READY;
	eventfd_write(worker->ready_fd, 1);
}

void worker_stop(struct worker *worker)
{
	worker->stopping = true;
	eventfd_write(worker->ready_fd, 1);
	pthread_join(worker->thread, NULL);
	release(worker);
}
