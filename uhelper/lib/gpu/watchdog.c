// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Any call to a GPU's driver can hang, and none can be cancelled. So each GPU has
 * a thread that makes all of them, while the caller waits with a deadline.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "gpu.h"

/* Every wait gets this long besides its work, as the GPU may have other users. */
#define GRACE_MS 10000

/* A driver that is starting wakes the card and compiles, so it gets more. */
#define STARTING_GRACES 4

/*
 * One Euler step of a warp takes this long on the slowest cards: 144 cycles of a
 * multiprocessor with two FP64 units, at 0.6 GHz. A wait allows several times it.
 */
#define WARP_STEP_SECONDS 0.25e-6
#define ALLOWANCE 4

#define TICK_NS 100000000
#define SECOND_NS 1000000000

/* Drivers run compilers on this thread, and expect a main thread's stack. */
#define STACK_SIZE (8 * MIB)

static atomic_bool any_expired;

bool lz_gpu_hung(void)
{
	return any_expired;
}

static void disown(struct lz_gpu *gpu)
{
	if (--gpu->watchdog.owners)
		return;
	sem_destroy(&gpu->watchdog.asked);
	sem_destroy(&gpu->watchdog.answered);
	free(gpu);
}

static void *serve_driver(void *arg)
{
	struct lz_gpu *gpu = arg;
	struct lz_watchdog *watchdog = &gpu->watchdog;

	for (;;) {
		if (sem_wait(&watchdog->asked))
			continue;
		if (watchdog->ending)
			break;
		watchdog->err = watchdog->work(gpu, watchdog->slot);
		if (watchdog->err)
			watchdog->error = lz_last_error;
		sem_post(&watchdog->answered);
	}
	watchdog->last_work(gpu, NULL);
	sem_post(&watchdog->answered);
	disown(gpu);
	return NULL;
}

int lz_watchdog_start(struct lz_gpu *gpu, lz_gpu_work *last_work)
{
	struct lz_watchdog *watchdog = &gpu->watchdog;
	int err;

	watchdog->grace_ms = GRACE_MS;
	err = lz_read_variable(&watchdog->grace_ms, LZ_GRACE_VARIABLE);
	if (err)
		return err;
	sem_init(&watchdog->asked, 0, 0);
	sem_init(&watchdog->answered, 0, 0);
	watchdog->last_work = last_work;
	watchdog->owners = 2;
	err = lz_thread_start(&watchdog->thread, STACK_SIZE, serve_driver, gpu);
	if (err)
		return lz_fail(-ENOMEM, "cannot start a thread for the GPU: %s",
			       strerror(-err));
	return 0;
}

/* A slot may have to wait for all the others, so every busy one counts. */
static double seconds_allowed(const struct lz_gpu *gpu)
{
	double seconds = gpu->watchdog.grace_ms * 1e-3 *
			 (gpu->started ? 1 : STARTING_GRACES);

	for (int i = 0; i < LZ_GPU_SLOTS; i++) {
		const struct lz_slot *slot = &gpu->slots[i];
		size_t warps; /* on each multiprocessor */

		if (!slot->busy)
			continue;
		warps = howmany((size_t)slot->batch.tiles * LZ_TILE_LANES,
				(size_t)gpu->multiprocessors * gpu->warp_lanes);
		seconds += ALLOWANCE * WARP_STEP_SECONDS * (double)warps *
			   slot->batch.depth * slot->steps;
	}
	return seconds;
}

static bool answers_within_tick(struct lz_watchdog *watchdog)
{
	struct timespec end;

	clock_gettime(CLOCK_MONOTONIC, &end);
	end.tv_sec += (end.tv_nsec + TICK_NS) / SECOND_NS;
	end.tv_nsec = (end.tv_nsec + TICK_NS) % SECOND_NS;
	while (sem_clockwait(&watchdog->answered, CLOCK_MONOTONIC, &end)) {
		if (errno != EINTR)
			return false;
	}
	return true;
}

/*
 * Wakes the thread and waits for it. Time is counted in ticks, so that a process
 * that was stopped for an hour does not blame its GPU.
 */
static bool answers(struct lz_gpu *gpu)
{
	struct lz_watchdog *watchdog = &gpu->watchdog;
	u64 ticks = 0;

	if (!watchdog->expired)
		ticks = 1 + (u64)(seconds_allowed(gpu) * SECOND_NS / TICK_NS);
	sem_post(&watchdog->asked);
	while (ticks--) {
		if (answers_within_tick(watchdog))
			return true;
	}
	watchdog->expired = true;
	any_expired = true;
	return false;
}

int lz_watchdog_run(struct lz_gpu *gpu, lz_gpu_work *work, struct lz_slot *slot)
{
	struct lz_watchdog *watchdog = &gpu->watchdog;

	if (watchdog->expired)
		return -ETIMEDOUT;
	watchdog->work = work;
	watchdog->slot = slot;
	return answers(gpu) ? watchdog->err : -ETIMEDOUT;
}

int lz_watchdog_explain(const struct lz_gpu *gpu, int err)
{
	if (!err)
		return 0;
	if (!gpu->watchdog.expired)
		return lz_fail(err, "%s", gpu->watchdog.error.text);
	return lz_fail(
		err,
		"%s did not answer in time; if it is only slow or busy, raise " LZ_GRACE_VARIABLE
		" from %u",
		gpu->started ? gpu->engine.device : "a GPU's driver",
		gpu->watchdog.grace_ms);
}

void lz_watchdog_end(struct lz_gpu *gpu)
{
	gpu->watchdog.ending = true;
	if (answers(gpu))
		pthread_join(gpu->watchdog.thread, NULL);
	else
		pthread_detach(gpu->watchdog.thread);
	disown(gpu);
}
