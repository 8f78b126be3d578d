// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Deals lanes out to a GPU's slots in turn, so that while the host transposes
 * one batch, the others are being copied and computed.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/param.h>

#include "gpu.h"

/* A warp for each of a multiprocessor's four schedulers, in every slot. */
#define LANES_PER_MULTIPROCESSOR 128
#define MAX_SLOT_LANES 32768

/*
 * A display's watchdog kills a launch after as little as two seconds. The
 * slowest multiprocessors have two FP64 units, and so take 3 ns at 1.5 GHz for
 * one step of one lane. With every slot full, a launch of LAUNCH_STEPS steps
 * then lasts 38 ms. But a launch cannot be less than a byte, so at high step
 * counts fewer lanes go at once: 0.2 s worth on each multiprocessor.
 */
#define LAUNCH_STEPS 24576
#define MULTIPROCESSOR_STEPS (1ULL << 26)

/* Bounds the driver's queue, and the wait for work that has been abandoned. */
#define MAX_LAUNCHES 64

#define SHORTEST_SLEEP 0.01 /* seconds */

struct call {
	struct lz_gpu *gpu;
	struct lz_lane *next, *end; /* the lanes that no slot has taken */
	size_t share; /* the most lanes in a slot */
	u32 steps;
	double slept; /* at least what the machine had, as the call began */
};

#define for_each_slot(slot, gpu)                  \
	for (struct lz_slot *slot = (gpu)->slots; \
	     slot < (gpu)->slots + LZ_GPU_SLOTS; slot++)

/* How far one clock is ahead of another; a delay between them makes it less. */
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

	return MIN(MAX(tiles, 1) * LZ_TILE_LANES, gpu->engine.width);
}

static int convict(struct lz_gpu *gpu, const char *evidence)
{
	gpu->caught = true;
	return lz_fail(-EILSEQ, "%s gave wrong bytes, and will not be used: %s",
		       gpu->engine.device, evidence);
}

static int collect(struct call *call, struct lz_slot *slot)
{
	struct lz_gpu *gpu = call->gpu;
	int err = gpu->ops->wait(gpu, slot);

	if (err)
		return err;
	slot->busy = false;
	/* A GPU may lose any part of its memory then, and report nothing. */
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
	u32 launch_bytes = MAX(LAUNCH_STEPS / call->steps, 1);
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
	lz_batch_pack(batch, MAX_LAUNCHES * launch_bytes);
	slot->dirty = batch->size;
	slot->busy = true;
	return call->gpu->ops->submit(call->gpu, slot, call->steps,
				      launch_bytes);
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

/* The host's side is always wiped, but a slot is unfit until this succeeds. */
static int reset_slots(void *arg)
{
	struct lz_gpu *gpu = arg;
	int last = 0;

	for_each_slot(slot, gpu) {
		int err = slot->busy ? gpu->ops->drain(gpu, slot) : 0;

		slot->batch.count = 0;
		if (slot->dirty)
			lz_wipe(slot->batch.rows, slot->dirty);
		if (err) {
			last = err;
		} else {
			slot->busy = false;
			slot->dirty = 0;
		}
	}
	return last;
}

static int run_call(void *arg)
{
	struct call *call = arg;
	struct lz_error first;
	/* A copy left over from a failed call could land on this one's input. */
	int err = reset_slots(call->gpu);

	if (err)
		return err;
	lz_sampler_resume(&call->gpu->sampler);
	err = pump(call);
	lz_error_save(&first);
	reset_slots(call->gpu);
	lz_error_restore(&first);
	return err;
}

/* Returns the first error. */
static int with_driver(struct lz_gpu *gpu, int (*work)(void *arg), void *arg)
{
	struct lz_error first;
	int err;

	if (!gpu->ops->enter)
		return work(arg);
	err = gpu->ops->enter(gpu);
	if (err)
		return err;
	err = work(arg);
	if (!err)
		return gpu->ops->leave(gpu);
	lz_error_save(&first);
	gpu->ops->leave(gpu);
	lz_error_restore(&first);
	return err;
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

	if (lz_engine_inherited(engine))
		return lz_fail(-ENODEV, "a GPU engine does not survive fork()");
	if (gpu->caught)
		return convict(gpu, "that was in an earlier call");
	return with_driver(gpu, run_call, &call);
}

/* Clean-up leaves lorenz_error() alone. */
static void release(struct lz_gpu *gpu, bool driver_is_here)
{
	struct lz_error callers;
	bool unfit = false;

	lz_error_save(&callers);
	for_each_slot(slot, gpu)
		unfit |= slot->busy;
	if (driver_is_here && unfit)
		with_driver(gpu, reset_slots, gpu);
	if (driver_is_here)
		gpu->ops->close(gpu);
	lz_error_restore(&callers);
	free(gpu->lanes);
	free(gpu);
}

static void gpu_close(struct lorenz_engine *engine)
{
	release((struct lz_gpu *)engine, !lz_engine_inherited(engine));
}

static const struct engine_ops gpu_ops = {
	.run_lanes = gpu_run_lanes,
	.close = gpu_close,
};

/* The engine allocates nothing after this. */
static int set_up(void *arg)
{
	struct lz_gpu *gpu = arg;
	size_t width = gpu->engine.width;
	size_t rows = lz_batch_rows(width, LZ_SEGMENT_SIZE);
	int err = gpu->ops->load_kernel(gpu);

	if (err)
		return err;
	gpu->lanes = calloc(LZ_GPU_SLOTS * width, sizeof(struct lz_lane *));
	if (!gpu->lanes)
		return lz_fail(-ENOMEM, "out of memory");
	for_each_slot(slot, gpu) {
		slot->index = slot - gpu->slots;
		slot->batch.lanes = gpu->lanes + slot->index * width;
		slot->batch.capacity = rows;
		err = gpu->ops->open_slot(gpu, slot,
					  rows * sizeof(struct lz_row));
		if (err)
			return err;
	}
	return 0;
}

int lz_gpu_open(struct lorenz_engine **engine, struct lz_gpu *gpu, int err)
{
	size_t lanes = (size_t)gpu->multiprocessors * LANES_PER_MULTIPROCESSOR;

	gpu->engine.ops = &gpu_ops;
	gpu->engine.width = MIN(lanes, MAX_SLOT_LANES);
	if (!err && !lanes)
		err = lz_fail(-ENODEV, "%s has no multiprocessors",
			      gpu->engine.device);
	if (!err)
		err = with_driver(gpu, set_up, gpu);
	if (err)
		release(gpu, true);
	else
		*engine = &gpu->engine;
	return err;
}
