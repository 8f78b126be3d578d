// SPDX-License-Identifier: GPL-2.0-only
/* The model GPU and its clock, which model.h describes. */
#include <errno.h>
#include <stdlib.h>

#include "gpu/column.h"
#include "job.h"
#include "model.h"

struct model model;

static atomic_bool hanging;

LINKED(wrap, clock_gettime);

int wrap_clock_gettime(clockid_t clock, struct timespec *time)
{
	double now = model.now + (clock == CLOCK_BOOTTIME ? model.slept : 0);

	time->tv_sec = (time_t)now;
	time->tv_nsec = (long)((now - (double)time->tv_sec) * 1e9);
	return 0;
}

LINKED(wrap, sem_clockwait);

int wrap_sem_clockwait(sem_t *sem, clockid_t clock, const struct timespec *end)
{
	while (sem_trywait(sem)) {
		if (hanging) {
			model.now = (double)end->tv_sec +
				    (double)end->tv_nsec * 1e-9;
			errno = ETIMEDOUT;
			return -1;
		}
		usleep(20);
	}
	return 0;
}

static void hang(void)
{
	for (hanging = true; hanging;)
		usleep(100);
}

void model_wake(void)
{
	if (!hanging)
		return;
	for (hanging = false; model.open;)
		usleep(100);
}

static int open_device(struct lz_gpu *gpu)
{
	model.open++;
	gpu->pick.gpus = model.devices ?: 1;
	gpu->pick.devices = gpu->pick.gpus + model.other_devices;
	gpu->multiprocessors = model.multiprocessors ?: 1;
	gpu->warp_lanes = LZ_TILE_LANES;
	strcpy(gpu->engine.device, MODEL_NAME);
	if (model.fault == HANG_OPENING)
		hang();
	if (model.refusing >> gpu->pick.index & 1)
		return lz_fail(-ENODEV, "%u refused", gpu->pick.index);
	return 0;
}

static int open_slot(struct lz_gpu *gpu, struct lz_slot *slot, size_t size)
{
	slot->batch.rows = must_have(calloc(1, size));
	return 0;
}

static int do_nothing(struct lz_gpu *gpu, struct lz_slot *slot)
{
	return 0;
}

static void run_lane(const struct lz_slot *slot, size_t index, enum fault fault)
{
	const struct lz_batch *batch = &slot->batch;
	struct lz_row *tile = lz_batch_tile(batch, index);
	size_t last = lz_batch_length(batch, index) - 1;
	size_t column = index % LZ_TILE_LANES;
	bool idles = fault == IDLE_LAUNCH || (fault == IDLE_LANE && index == 1);
	bool strays =
		fault == OTHER_STEPS || (fault == ONE_COLUMN && column == 17) ||
		(fault == ONE_TILE && index / LZ_TILE_LANES == model.bad_tile);

	for (u32 done = idles * slot->launch_bytes; done < batch->depth;
	     done += slot->launch_bytes)
		lz_advance_column(tile, column, slot->steps + strays,
				  slot->launch_bytes);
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
	if (fault == HANG) {
		hang();
		return 0;
	}
	for (size_t i = 0; i < slot->batch.count; i++)
		run_lane(slot, i, fault);
	return fault == REPORTED ? lz_fail(-EIO, "a reported fault") : 0;
}

static void close_gpu(struct lz_gpu *gpu)
{
	for (int i = 0; i < LZ_GPU_SLOTS; i++)
		free(gpu->slots[i].batch.rows);
	model.open--;
}

static int model_open(struct lorenz_engine **engine, struct lz_pick *pick,
		      int err)
{
	static const struct lz_gpu_ops ops = {
		.open = open_device,
		.open_slot = open_slot,
		.submit = do_nothing,
		.wait = wait_for_batch,
		.drain = do_nothing,
		.close = close_gpu,
	};

	if (err)
		return lz_fail(err, "the driver does not start");
	model.now += model.start_seconds;
	return lz_gpu_open(engine, &ops, sizeof(struct lz_gpu), pick);
}

LINKED(wrap, lz_cuda_open);
LINKED(wrap, lz_opencl_open);
LINKED(wrap, lz_gpu_node_exists);

int wrap_lz_cuda_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	model.cuda_starts++;
	return model_open(engine, pick, model.cuda_error);
}

int wrap_lz_opencl_open(struct lorenz_engine **engine, struct lz_pick *pick)
{
	model.opencl_starts++;
	return model_open(engine, pick, 0);
}

bool wrap_lz_gpu_node_exists(void)
{
	return model.has_node;
}
