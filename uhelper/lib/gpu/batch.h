/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* A batch: the next bytes of some lanes, transposed into tiles and back. */
#ifndef LZ_GPU_BATCH_H
#define LZ_GPU_BATCH_H

#include "tile.h"

struct lz_batch {
	struct lz_lane **lanes;
	size_t count;
	struct lz_row *rows;
	size_t capacity; /* in rows */

	/* Set by lz_batch_pack(). */
	u32 tiles;
	u32 depth; /* the most bytes taken from a lane */
	u32 tile_rows;
	size_t size; /* in bytes, of the rows in use */
};

/* The rows that hold @depth bytes of each of @lanes lanes. */
size_t lz_batch_rows(size_t lanes, u32 depth);

/* Takes as many bytes from each lane as fit, up to @max_depth. */
void lz_batch_pack(struct lz_batch *batch, u32 max_depth);

/* Whether every lane's task says that all of its bytes are done. */
bool lz_batch_finished(const struct lz_batch *batch);

/* Gives the lanes their results, keeps the unfinished ones, and wipes the rows. */
void lz_batch_unpack(struct lz_batch *batch);

/* The tile of lane @index, and how many of its bytes are in it. */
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

#endif
