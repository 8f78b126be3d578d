/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The engine of a GPU, whichever driver reaches it.
 *
 * After a failed call every lane stands at the end of its last batch that
 * passed the checks, with the rest of its input untouched. Another engine can
 * go on.
 */
#ifndef LZ_GPU_H
#define LZ_GPU_H

#include <semaphore.h>

#include "engine.h"
#include "tile.h"

/* A batch is the next bytes of some lanes, transposed into tiles. */
struct lz_batch {
	struct lz_lane **lanes;
	size_t count;
	struct lz_row *rows;
	size_t capacity; /* in rows */

	/* lz_batch_pack() sets these. */
	u32 tiles;
	u32 depth; /* the most bytes taken from a lane */
	u32 tile_rows;
	size_t size; /* in bytes, of the rows in use */
};

/* The sampler accounts for the checks' time, in seconds. It starts as zeros. */
struct lz_sampler {
	double credit; /* what may be spent on checking */
	double since; /* the time up to which that has been earned */
	double spent;
};

#define LZ_GPU_SLOTS 4

/* A slot carries one batch at a time to the GPU and back, in its own queue. */
struct lz_slot {
	unsigned int index;
	struct lz_batch batch;
	u32 steps;
	u32 launch_bytes; /* how far one launch takes each lane */
	size_t dirty; /* how many bytes of the rows may hold secrets */
	bool busy; /* the queue may have work, and the GPU secrets */
};

struct lz_gpu;

typedef int lz_gpu_work(struct lz_gpu *gpu, struct lz_slot *slot);

/*
 * A driver implements these. They all run on the GPU's own thread, and touch no
 * memory but the GPU's. Failures go through lz_fail().
 */
struct lz_gpu_ops {
	/*
	 * Opens the device of gpu->pick and loads the kernel. Sets multiprocessors,
	 * warp_lanes, engine.device and engine.driver.
	 */
	int (*open)(struct lz_gpu *gpu);
	/* Gives the slot a queue, and @size bytes for its batch on each side. */
	int (*open_slot)(struct lz_gpu *gpu, struct lz_slot *slot, size_t size);
	/*
	 * Queues a copy in, launches until the batch's depth is reached, a copy
	 * out, and a wipe of the GPU's side.
	 */
	lz_gpu_work *submit;
	lz_gpu_work *wait;
	/* Waits out whatever a failure left queued, and wipes the GPU's side. */
	lz_gpu_work *drain;
	/* Frees whatever it has opened so far, but not @gpu. */
	void (*close)(struct lz_gpu *gpu);
};

/*
 * A GPU has its own thread, which a caller can leave behind if the driver
 * hangs.
 */
struct lz_watchdog {
	pthread_t thread;
	sem_t asked, answered;
	u32 grace_ms;
	bool expired; /* the thread may be anywhere, and gets no more work */

	lz_gpu_work *work, *last_work;
	struct lz_slot *slot;
	int err;
	struct lz_error error;

	atomic_bool ending;
	atomic_int owners; /* of the GPU's memory: the caller and the thread */
};

/* This is the first member of a driver's own structure, which calloc() made. */
struct lz_gpu {
	struct lorenz_engine engine;
	const struct lz_gpu_ops *ops;
	struct lz_pick pick;
	unsigned int multiprocessors;
	unsigned int warp_lanes; /* how many threads run in step */
	struct lz_slot slots[LZ_GPU_SLOTS];
	size_t slot_lanes; /* the most lanes that a slot holds */
	struct lz_lane **lanes; /* the slots' lists */
	bool started; /* a batch has come back, so nothing is left to compile */
	struct lz_sampler sampler;
	struct lz_watchdog watchdog;
};

/* engine.c */

/* Makes an engine of a structure of @size bytes that begins with a GPU. */
int lz_gpu_open(struct lorenz_engine **engine, const struct lz_gpu_ops *ops,
		size_t size, struct lz_pick *pick);

/* batch.c */

/* Returns how many rows hold @depth bytes of each of @lanes lanes. */
size_t lz_batch_rows(size_t lanes, u32 depth);

/* Takes as many bytes from each lane as fit, up to @max_depth. */
void lz_batch_pack(struct lz_batch *batch, u32 max_depth);

/* Returns whether every lane's task says that all of its bytes are done. */
bool lz_batch_finished(const struct lz_batch *batch);

/* Gives the lanes their results, keeps the unfinished ones, and wipes the rows. */
void lz_batch_unpack(struct lz_batch *batch);

/* These give the tile of lane @index, and how many of its bytes are in it. */
static inline struct lz_row *lz_batch_tile(const struct lz_batch *batch,
					   size_t index)
{
	return batch->rows + index / LZ_TILE_LANES * batch->tile_rows;
}

static inline size_t lz_batch_length(const struct lz_batch *batch, size_t index)
{
	size_t len = batch->lanes[index]->len;

	return len < batch->depth ? len : batch->depth;
}

/* sample.c */

/* Call this before the batch is unpacked, while its lanes have their input. */
bool lz_sample_agrees(struct lz_sampler *sampler, const struct lz_batch *batch,
		      u32 steps);

/* watchdog.c */

/* Starts the GPU's thread, whose last act will be @last_work. */
int lz_watchdog_start(struct lz_gpu *gpu, lz_gpu_work *last_work);

/*
 * Runs @work on that thread, and waits for as long as the batches in flight
 * could need. lorenz_error() is left alone: the reason for a failure, -ETIMEDOUT
 * included, is given by lz_watchdog_explain().
 */
int lz_watchdog_run(struct lz_gpu *gpu, lz_gpu_work *work,
		    struct lz_slot *slot);
int lz_watchdog_explain(const struct lz_gpu *gpu, int err);

/*
 * Ends the thread and frees @gpu. If the thread hangs, it is left to free @gpu
 * itself, should the driver ever return.
 */
void lz_watchdog_end(struct lz_gpu *gpu);

/* access.c */

/*
 * Opens a driver's library, unless that was already done before a fork(). Each
 * driver has its own @started, which begins as 0.
 */
int lz_gpu_load_driver(void **library, const char *file, const char *name,
		       atomic_uint *started);

/* This is dlsym(), but it also sets @missing if there is no such symbol. */
void *lz_gpu_look_up(void *library, const char *symbol, const char **missing);

/* GPUs with OpenCL have one of these nodes. WSL reaches all through dxg. */
#define LZ_GPU_NODES "/dev/{kfd,dri/renderD*,nvidiactl,dxg}"
bool lz_gpu_node_exists(void);

/*
 * Returns whether this process may not open a node that matches @pattern. If
 * so, it adds the node's name and the cure to lorenz_error().
 */
bool lz_gpu_blame_nodes(const char *pattern);

#endif
