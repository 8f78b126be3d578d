// SPDX-License-Identifier: GPL-2.0-only
/*
 * How fast one thread can feed a GPU whose copies and launches cost nothing. All
 * of the host's work is real: it starts the segments, transposes them both ways,
 * checks a sample and wipes. The GPU's results are worked out once beforehand and
 * then replayed on the GPU's own thread, whose time is not counted.
 */
#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "bench.h"
#include "gpu/column.h"
#include "gpu/gpu.h"

/* With this many multiprocessors, the largest message fills each slot once. */
#define MULTIPROCESSORS 32
#define PAGE (4 * KIB) /* the alignment of pinned memory */
#define QUICK_SIZE (128 * KIB)

/* The feed's aim is the lower of a fixed rate and a share of memcpy()'s. */
#define AIM_RATE 2e9
#define AIM_SHARE_OF_MEMCPY 0.25

static struct {
	struct lz_gpu *gpu;
	struct lz_row *results[LZ_GPU_SLOTS];
	double copying; /* the seconds that belong to the GPU */
	double checked_rate; /* of the last sample */
	u8 *ciphertext;
} replay;

static void *allocate(size_t size)
{
	void *memory = aligned_alloc(PAGE, roundup(size, PAGE));

	if (!memory)
		errx(1, "out of memory");
	return memset(memory, 0, size);
}

static double thread_seconds(void)
{
	return seconds_of(CLOCK_THREAD_CPUTIME_ID);
}

static int open_device(struct lz_gpu *gpu)
{
	gpu->multiprocessors = MULTIPROCESSORS;
	gpu->warp_lanes = LZ_TILE_LANES;
	return 0;
}

static int open_slot(struct lz_gpu *gpu, struct lz_slot *slot, size_t size)
{
	slot->batch.rows = allocate(size);
	return 0;
}

static int submit(struct lz_gpu *gpu, struct lz_slot *slot)
{
	const struct lz_batch *batch = &slot->batch;

	if (replay.results[slot->index])
		return 0;
	for (size_t i = 0; i < batch->count; i++)
		lz_advance_column(lz_batch_tile(batch, i), i % LZ_TILE_LANES,
				  slot->steps, batch->depth);
	replay.results[slot->index] =
		memcpy(allocate(batch->capacity * sizeof(struct lz_row)),
		       batch->rows, batch->size);
	return 0;
}

static int copy_back(struct lz_gpu *gpu, struct lz_slot *slot)
{
	double began = seconds_now(), took;

	memcpy(slot->batch.rows, replay.results[slot->index], slot->batch.size);
	took = seconds_now() - began;
	replay.copying += took;
	gpu->sampler.since += took;
	return 0;
}

static int nothing_to_drain(struct lz_gpu *gpu, struct lz_slot *slot)
{
	return 0;
}

static void never_closed(struct lz_gpu *gpu)
{
}

static void encrypt_on(struct lorenz_engine *engine, u8 *dst, size_t size)
{
	static const u8 zeros[LORENZ_IV_SIZE];
	struct lorenz_stream *stream;

	if (lorenz_stream_new(&stream, engine, "plorenz16", LORENZ_ENCRYPT,
			      zeros, sizeof(zeros), zeros) ||
	    lorenz_stream_update(stream, dst, plaintext, size))
		errx(1, "%s", lorenz_error());
	lorenz_stream_free(stream);
}

static double sample_feed(const struct cell *cell, double seconds)
{
	double began, began_wall, elapsed, wall, bytes = 0;

	memset(output, 0, cell->measured);
	replay.copying = 0;
	replay.gpu->sampler = (struct lz_sampler){ 0 };
	began_wall = seconds_now();
	began = thread_seconds();
	do {
		encrypt_on(&replay.gpu->engine, output, cell->measured);
		bytes += (double)cell->measured;
		elapsed = thread_seconds() - began;
	} while (elapsed < seconds);
	wall = seconds_now() - began_wall - replay.copying;
	if (memcmp(output, replay.ciphertext, cell->measured) != 0)
		errx(1, "wrong output from the GPU feed");
	replay.checked_rate = bytes / elapsed * wall /
			      replay.gpu->sampler.spent;
	return bytes / elapsed;
}

static double sample_checks(const struct cell *cell, double seconds)
{
	return replay.checked_rate;
}

static void copy_message(const struct cell *cell)
{
	memcpy(output, plaintext, cell->measured);
}

static double sample_aim(const struct cell *cell, double seconds)
{
	double rate = repeat(copy_message, cell, seconds) *
		      (double)cell->measured;

	return fmin(AIM_RATE, AIM_SHARE_OF_MEMCPY * rate);
}

static void record(size_t size)
{
	static const struct lz_gpu_ops ops = {
		.open = open_device,
		.open_slot = open_slot,
		.submit = submit,
		.wait = copy_back,
		.drain = nothing_to_drain,
		.close = never_closed,
	};
	struct lorenz_engine *gpu, *cpu;
	struct lz_pick pick = { 0 };

	if (lorenz_engine_open(&cpu, "cpu", 0) ||
	    lz_gpu_open(&gpu, &ops, sizeof(*replay.gpu), &pick))
		errx(1, "%s", lorenz_error());
	replay.gpu = (struct lz_gpu *)gpu;
	lz_engine_init(gpu);
	encrypt_on(gpu, output, size);
	replay.ciphertext = allocate(size);
	encrypt_on(cpu, replay.ciphertext, size);
	lorenz_engine_close(cpu);
}

void add_feed_cells(struct bench *bench)
{
	struct cell cell = {
		.backend = FEED_BACKEND,
		.size = LARGEST,
		.measured = bench->message_seconds ? LARGEST : QUICK_SIZE,
	};

	record(cell.measured);
	cell.name = FEED;
	cell.sample = sample_feed;
	add_cell(bench, cell);
	cell.name = FEED_CHECKS;
	cell.sample = sample_checks;
	add_cell(bench, cell);
	cell.name = FEED_AIM;
	cell.sample = sample_aim;
	add_cell(bench, cell);
}
