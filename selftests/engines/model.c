// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdlib.h>

#include "gpu/column.h"
#include "job.h"
#include "model.h"

struct model model;

struct model_gpu {
	struct lz_gpu gpu;
	u32 steps, bytes;
};

LINKED(wrap, clock_gettime);

int wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
	double now = model.now + (clock == CLOCK_BOOTTIME ? model.slept : 0);

	time->tv_sec = (time_t)now;
	time->tv_nsec = (long)((now - (double)time->tv_sec) * 1e9);
	return 0;
}

static int load_kernel(struct lz_gpu *gpu)
{
	return 0;
}

static int open_slot(struct lz_gpu *gpu, struct lz_slot *slot, size_t size)
{
	slot->batch.rows = must_have(calloc(1, size));
	return 0;
}

static int submit(struct lz_gpu *gpu, struct lz_slot *slot, u32 steps,
		  u32 bytes)
{
	((struct model_gpu *)gpu)->steps = steps;
	((struct model_gpu *)gpu)->bytes = bytes;
	return 0;
}

static void run_lane(const struct model_gpu *gpu, struct lz_batch *batch,
		     size_t index, enum fault fault)
{
	struct lz_row *tile = lz_batch_tile(batch, index);
	size_t last = lz_batch_length(batch, index) - 1;
	size_t column = index % LZ_TILE_LANES;
	bool idles = fault == IDLE_LAUNCH || (fault == IDLE_LANE && index == 1);

	for (u32 done = idles * gpu->bytes; done < batch->depth;
	     done += gpu->bytes)
		lz_advance_column(tile, column,
				  gpu->steps + (fault == OTHER_STEPS),
				  gpu->bytes);
	if (fault == LAST_BYTE)
		((u8 *)&tile[LZ_ROW_DATA + last / 8].lane[column])[last % 8]++;
	if (fault == LAST_STATE)
		tile[LZ_ROW_STATE + 2].lane[column] ^= 1;
}

static int wait_for_batch(struct lz_gpu *gpu, struct lz_slot *slot)
{
	enum fault fault = model.good_batches ? NO_FAULT : model.fault;

	model.good_batches -= !!model.good_batches;
	model.batches++;
	model.now += model.batch_seconds;
	model.slept += fault == SLEEP;
	for (size_t i = 0; i < slot->batch.count; i++)
		run_lane((struct model_gpu *)gpu, &slot->batch, i, fault);
	return fault == REPORTED ? lz_fail(-EIO, "a reported fault") : 0;
}

static int drain(struct lz_gpu *gpu, struct lz_slot *slot)
{
	return 0;
}

static void close_gpu(struct lz_gpu *gpu)
{
	for (int i = 0; i < LZ_GPU_SLOTS; i++)
		free(gpu->slots[i].batch.rows);
	model.open--;
}

int model_open(struct lorenz_engine **engine)
{
	static const struct lz_gpu_ops ops = {
		.load_kernel = load_kernel,
		.open_slot = open_slot,
		.submit = submit,
		.wait = wait_for_batch,
		.drain = drain,
		.close = close_gpu,
	};
	struct lz_gpu *gpu = must_have(calloc(1, sizeof(struct model_gpu)));

	model.open++;
	gpu->ops = &ops;
	gpu->multiprocessors = model.multiprocessors ?: 1;
	strcpy(gpu->engine.device, MODEL_NAME);
	return lz_gpu_open(engine, gpu, 0);
}
