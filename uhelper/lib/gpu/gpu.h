/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * The engine of a GPU, whichever driver reaches it.
 *
 * After a failed call every lane stands at the end of its last batch that passed
 * the checks, with the rest of its input untouched. Another engine can go on.
 */
#ifndef LZ_GPU_H
#define LZ_GPU_H

#include "engine.h"
#include "sample.h"

#define LZ_GPU_SLOTS 4

/* A slot carries one batch at a time to the GPU and back, in its own queue. */
struct lz_slot {
	unsigned int index;
	struct lz_batch batch;
	size_t dirty; /* how many bytes of the rows may hold secrets */
	bool busy; /* the queue may have work, and the GPU secrets */
};

struct lz_gpu;

/* What a driver implements. Failures go through lz_fail(). */
struct lz_gpu_ops {
	/* Optional: around each use of the next five. */
	int (*enter)(struct lz_gpu *gpu);
	int (*leave)(struct lz_gpu *gpu);

	int (*load_kernel)(struct lz_gpu *gpu);
	/* Gives the slot a queue, and @size bytes for its batch on each side. */
	int (*open_slot)(struct lz_gpu *gpu, struct lz_slot *slot, size_t size);
	/*
	 * Queues a copy in, launches of @bytes bytes of each lane until the
	 * batch's depth is reached, a copy out, and a wipe of the GPU's side.
	 */
	int (*submit)(struct lz_gpu *gpu, struct lz_slot *slot, u32 steps,
		      u32 bytes);
	int (*wait)(struct lz_gpu *gpu, struct lz_slot *slot);
	/* Waits out whatever a failure left queued, and wipes the GPU's side. */
	int (*drain)(struct lz_gpu *gpu, struct lz_slot *slot);

	/* Frees whatever it has opened so far, but not @gpu. */
	void (*close)(struct lz_gpu *gpu);
};

/* The first member of a driver's own structure, which calloc() made. */
struct lz_gpu {
	struct lorenz_engine engine;
	const struct lz_gpu_ops *ops;
	unsigned int multiprocessors;
	struct lz_slot slots[LZ_GPU_SLOTS];
	struct lz_lane **lanes; /* each slot's list of engine.width */
	struct lz_sampler sampler;
	bool caught; /* giving wrong bytes */
};

/*
 * Makes an engine of @gpu, once its driver has set ops, multiprocessors and
 * engine.device. If the driver failed with @err, or this does, it frees @gpu.
 */
int lz_gpu_open(struct lorenz_engine **engine, struct lz_gpu *gpu, int err);

/*
 * Opens a driver's library, unless that was already done before a fork(). Each
 * driver has its own @started, which begins as 0.
 */
int lz_gpu_load_driver(void **library, const char *file, const char *name,
		       atomic_uint *started);

/* dlsym(), which also sets @missing if there is no such symbol. */
void *lz_gpu_look_up(void *library, const char *symbol, const char **missing);

/* Returns @err, and adds to its message if a node matching @pattern is shut. */
int lz_gpu_blame_nodes(int err, const char *pattern);

#endif
