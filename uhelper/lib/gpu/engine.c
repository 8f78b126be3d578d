// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Deals lanes out to a GPU's slots in turn, so that while the host transposes
 * one batch, the others are being copied and computed.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "gpu.h"

/*
 * A multiprocessor has four schedulers. Each needs two warps, so that one can
 * issue while the other waits for a result.
 */
#define WARPS_PER_MULTIPROCESSOR 8

/* This limit bounds the memory. Several slots together fill a wider GPU. */
#define MAX_SLOT_LANES 32768

/*
 * A display's watchdog kills a launch after as little as two seconds. The
 * slowest multiprocessors have two FP64 units, and so take 3 ns at 1.5 GHz for
 * one step of one lane. With every slot full, a launch of LAUNCH_STEPS steps
 * then lasts 76 ms. But a launch cannot be less than a byte, so at high step
 * counts fewer lanes go at once: 0.2 s worth on each multiprocessor.
 */
#define LAUNCH_STEPS 24576
#define MULTIPROCESSOR_STEPS (1ULL << 26)

/* This limit bounds the driver's queue, and the wait for abandoned work. */
#define MAX_LAUNCHES 64

#define SHORTEST_SLEEP 0.01 /* seconds */

struct call {
	struct lz_gpu *gpu;
	struct lz_lane *next, *end; /* the lanes that no slot has taken */
	size_t share; /* the most lanes in a slot */
	u32 steps;
	double slept; /* the machine's total sleep when the call began */
};

#define for_each_slot(slot, gpu)                  \
	for (struct lz_slot *slot = (gpu)->slots; \
	     slot < (gpu)->slots + LZ_GPU_SLOTS; slot++)

/*
 * Returns how far one clock is ahead of another. A delay between the two
 * readings only makes the result smaller, so it cannot be taken for a sleep.
 */
static double clock_lead(clockid_t ahead, clockid_t behind)
{
	double first = seconds_of(ahead);

	return first - seconds_of(behind);
}

static size_t slot_share(const struct lz_gpu *gpu, size_t count, u32 steps)
{
	size_t even = roundup(howmany(count, LZ_GPU_SLOTS), LZ_TILE_LANES);
	u64 timely = gpu->multiprocessors * MULTIPROCESSOR_STEPS / steps;
	size_t tiles = MIN(timely / LZ_GPU_SLOTS, even) / LZ_TILE_LANES;

	return MIN(MAX(tiles, 1) * LZ_TILE_LANES, gpu->slot_lanes);
}

static int convict(const struct lz_gpu *gpu, const char *evidence)
{
	return lz_fail(
		-EILSEQ,
		"%s gave wrong bytes, so none of its output can be trusted: %s",
		gpu->engine.device, evidence);
}

static int drive(struct lz_gpu *gpu, lz_gpu_work *work, struct lz_slot *slot)
{
	return lz_watchdog_explain(gpu, lz_watchdog_run(gpu, work, slot));
}

static int collect(struct call *call, struct lz_slot *slot)
{
	struct lz_gpu *gpu = call->gpu;
	int err = drive(gpu, gpu->ops->wait, slot);

	if (err)
		return err;
	slot->busy = false;
	gpu->started = true;
	/* In a suspend a GPU may lose any of its memory, and report nothing. */
	if (clock_lead(CLOCK_BOOTTIME, CLOCK_MONOTONIC) >
	    call->slept + SHORTEST_SLEEP)
		return lz_fail(-EIO, "the machine slept while %s was working",
			       gpu->engine.device);
	if (!lz_batch_finished(&slot->batch))
		return convict(gpu, "a batch came back unfinished or garbled");
	if (!lz_sample_agrees(&gpu->sampler, &slot->batch, call->steps))
		return convict(gpu, "a sample differs from the CPU's answer");
	lz_batch_unpack(&slot->batch);
	slot->dirty = 0;
	return 0;
}

/* Collects the slot's batch, if it has one, and starts its next, if any. */
static int turn_over(struct call *call, struct lz_slot *slot)
{
	struct lz_batch *batch = &slot->batch;
	int err = slot->busy ? collect(call, slot) : 0;

	if (err)
		return err;
	for (; batch->count < call->share && call->next < call->end;
	     call->next++) {
		if (call->next->len)
			batch->lanes[batch->count++] = call->next;
	}
	if (!batch->count)
		return 0;
	slot->steps = call->steps;
	slot->launch_bytes = MAX(LAUNCH_STEPS / call->steps, 1);
	lz_batch_pack(batch, MAX_LAUNCHES * slot->launch_bytes);
	slot->dirty = batch->size;
	slot->busy = true;
	return drive(call->gpu, call->gpu->ops->submit, slot);
}

static int pump(struct call *call)
{
	bool busy;

	do {
		busy = false;
		for_each_slot(slot, call->gpu) {
			int err = turn_over(call, slot);

			if (err)
				return err;
			busy |= slot->busy;
		}
	} while (busy);
	return 0;
}

static void wipe_rows(struct lz_gpu *gpu)
{
	for_each_slot(slot, gpu) {
		if (slot->dirty)
			lz_wipe(slot->batch.rows, slot->dirty);
	}
}

/*
 * Clears up after a failed call, on the GPU's thread. The host's side is always
 * wiped, but a slot is unfit until its queue has been drained.
 */
static int reset_slots(struct lz_gpu *gpu, struct lz_slot *unused)
{
	int last = 0;

	for_each_slot(slot, gpu) {
		int err = slot->busy ? gpu->ops->drain(gpu, slot) : 0;

		slot->batch.count = 0;
		slot->busy = err != 0;
		last = err ?: last;
	}
	wipe_rows(gpu);
	return last;
}

static bool has_busy_slot(struct lz_gpu *gpu)
{
	bool busy = false;

	for_each_slot(slot, gpu)
		busy |= slot->busy;
	return busy;
}

static int gpu_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			 size_t count, u32 steps)
{
	struct lz_gpu *gpu = (struct lz_gpu *)engine;
	struct call call = {
		.gpu = gpu,
		.next = lanes,
		.end = lanes + count,
		.share = slot_share(gpu, count, steps),
		.steps = steps,
		.slept = -clock_lead(CLOCK_MONOTONIC, CLOCK_BOOTTIME),
	};
	int err = 0;

	if (lz_engine_inherited(engine))
		return lz_fail(-ENODEV, "a GPU engine does not survive fork()");
	/* A copy left over from a failed call could land on this one's input. */
	if (gpu->watchdog.expired || has_busy_slot(gpu))
		err = drive(gpu, reset_slots, NULL);
	if (err)
		return err;
	/* The time between calls earns the sampler no credit. */
	gpu->sampler.since = seconds_now();
	err = pump(&call);
	if (err && lz_watchdog_run(gpu, reset_slots, NULL) == -ETIMEDOUT)
		wipe_rows(gpu);
	return err;
}

static int tear_down(struct lz_gpu *gpu, struct lz_slot *unused)
{
	reset_slots(gpu, NULL);
	gpu->ops->close(gpu);
	free(gpu->lanes);
	return 0;
}

static void gpu_close(struct lorenz_engine *engine)
{
	struct lz_gpu *gpu = (struct lz_gpu *)engine;

	if (!lz_engine_inherited(engine)) {
		lz_watchdog_end(gpu);
		return;
	}
	/* The thread and the driver have stayed with the parent. */
	free(gpu->lanes);
	free(gpu);
}

static const struct engine_ops gpu_ops = {
	.run_lanes = gpu_run_lanes,
	.close = gpu_close,
};

/* Opens the device, and allocates all that the engine will ever need. */
static int set_up(struct lz_gpu *gpu, struct lz_slot *unused)
{
	int err = gpu->ops->open(gpu);
	size_t lanes, rows;

	if (err)
		return err;
	lanes = (size_t)gpu->multiprocessors * WARPS_PER_MULTIPROCESSOR *
		gpu->warp_lanes;
	if (!lanes)
		return lz_fail(-ENODEV, "%s has no multiprocessors",
			       gpu->engine.device);
	gpu->slot_lanes = MIN(lanes, MAX_SLOT_LANES);
	gpu->engine.width = MIN(lanes, LZ_GPU_SLOTS * gpu->slot_lanes);
	rows = lz_batch_rows(gpu->slot_lanes, LZ_SEGMENT_SIZE);

	gpu->lanes = calloc(LZ_GPU_SLOTS * gpu->slot_lanes,
			    sizeof(struct lz_lane *));
	if (!gpu->lanes)
		return lz_fail(-ENOMEM, "out of memory");
	for_each_slot(slot, gpu) {
		slot->index = slot - gpu->slots;
		slot->batch.lanes = gpu->lanes + slot->index * gpu->slot_lanes;
		slot->batch.capacity = rows;
		err = gpu->ops->open_slot(gpu, slot,
					  rows * sizeof(struct lz_row));
		if (err)
			return err;
	}
	return 0;
}

int lz_gpu_open(struct lorenz_engine **engine, const struct lz_gpu_ops *ops,
		size_t size, struct lz_pick *pick)
{
	struct lz_gpu *gpu = calloc(1, size);
	int err;

	if (!gpu)
		return lz_fail(-ENOMEM, "out of memory");
	gpu->engine.ops = &gpu_ops;
	gpu->ops = ops;
	gpu->pick = *pick;
	err = lz_watchdog_start(gpu, tear_down);
	if (err) {
		free(gpu);
		return err;
	}
	err = drive(gpu, set_up, NULL);
	pick->gpus = gpu->pick.gpus;
	pick->devices = gpu->pick.devices;
	/* A thread that is late may still be writing the names. */
	if (!gpu->watchdog.expired) {
		memcpy(pick->device, gpu->engine.device, sizeof(pick->device));
		memcpy(pick->driver, gpu->engine.driver, sizeof(pick->driver));
	}
	if (err)
		lz_watchdog_end(gpu);
	else
		*engine = &gpu->engine;
	return err;
}
