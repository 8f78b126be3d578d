// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Transposes the next bytes of a batch's lanes into tiles, and back. */
#include <sys/param.h>

#include "gpu.h"

#define WORD sizeof(u64)
#define CACHE_LINE 64

static u32 count_tile_rows(u32 depth)
{
	return LZ_ROW_DATA + howmany(depth, WORD);
}

size_t lz_batch_rows(size_t lanes, u32 depth)
{
	return howmany(lanes, LZ_TILE_LANES) * count_tile_rows(depth);
}

static u64 task_of(const struct lz_lane *lane, u64 len)
{
	return (lane->decrypt ? LZ_TASK_DECRYPT : 0) |
	       len << LZ_TASK_LENGTH_SHIFT;
}

/*
 * A column touches its tile in an order that the CPU cannot foresee. So with each
 * lane, a share of the next tile is fetched in plain order.
 */
LZ_INLINE void fetch_ahead(const struct lz_batch *batch, size_t index)
{
	size_t share = batch->tile_rows * WORD;
	size_t at = (index + LZ_TILE_LANES) * share;

	for (size_t end = MIN(at + share, batch->size); at < end;
	     at += CACHE_LINE)
		__builtin_prefetch((const u8 *)batch->rows + at, 0, 2);
}

static void pack_lane(struct lz_row *tile, size_t column,
		      const struct lz_lane *lane, size_t len)
{
	struct lz_row *row = tile + LZ_ROW_DATA;
	const u8 *src = lane->src;

	for (int i = 0; i < 3; i++) {
		tile[LZ_ROW_STATE + i].lane[column] = lane->state.word[i];
		tile[LZ_ROW_KICK + i].lane[column] = lane->kick[i];
	}
	tile[LZ_ROW_TASK].lane[column] = task_of(lane, len);

#pragma GCC unroll 8
	for (; len >= WORD; len -= WORD, src += WORD, row++)
		memcpy(&row->lane[column], src, WORD);
	if (len)
		memcpy(&row->lane[column], src, len);
}

static void unpack_lane(const struct lz_row *tile, size_t column,
			struct lz_lane *lane, size_t len)
{
	const struct lz_row *row = tile + LZ_ROW_DATA;
	u8 *dst = lane->dst;

	for (int i = 0; i < 3; i++)
		lane->state.word[i] = tile[LZ_ROW_STATE + i].lane[column];
	lane->src += len;
	lane->dst += len;
	lane->len -= len;

#pragma GCC unroll 8
	for (; len >= WORD; len -= WORD, dst += WORD, row++)
		memcpy(dst, &row->lane[column], WORD);
	if (len)
		memcpy(dst, &row->lane[column], len);
}

void lz_batch_pack(struct lz_batch *batch, u32 max_depth)
{
	size_t tiles = howmany(batch->count, LZ_TILE_LANES);
	size_t room = (batch->capacity / tiles - LZ_ROW_DATA) * WORD;
	size_t longest = 0;

	for (size_t i = 0; i < batch->count; i++)
		longest = MAX(longest, batch->lanes[i]->len);
	room = MIN(room, max_depth);
	batch->depth = MIN(longest, room);
	batch->tiles = tiles;
	batch->tile_rows = count_tile_rows(batch->depth);
	batch->size = tiles * batch->tile_rows * sizeof(struct lz_row);

	for (size_t i = 0; i < batch->count; i++) {
		fetch_ahead(batch, i);
		pack_lane(lz_batch_tile(batch, i), i % LZ_TILE_LANES,
			  batch->lanes[i], lz_batch_length(batch, i));
	}
	for (size_t i = batch->count; i < tiles * LZ_TILE_LANES; i++)
		lz_batch_tile(batch, i)[LZ_ROW_TASK].lane[i % LZ_TILE_LANES] =
			0;
}

bool lz_batch_finished(const struct lz_batch *batch)
{
	for (size_t i = 0; i < batch->count; i++) {
		const struct lz_row *tile = lz_batch_tile(batch, i);
		size_t len = lz_batch_length(batch, i);

		if (tile[LZ_ROW_TASK].lane[i % LZ_TILE_LANES] !=
		    task_of(batch->lanes[i], len) + len)
			return false;
	}
	return true;
}

void lz_batch_unpack(struct lz_batch *batch)
{
	size_t unfinished = 0;

	for (size_t i = 0; i < batch->count; i++) {
		struct lz_row *tile = lz_batch_tile(batch, i);
		struct lz_lane *lane = batch->lanes[i];
		size_t column = i % LZ_TILE_LANES;

		fetch_ahead(batch, i);
		unpack_lane(tile, column, lane, lz_batch_length(batch, i));
		/* A finished tile is wiped now, while it is in the cache. */
		if (column == LZ_TILE_LANES - 1 || i == batch->count - 1)
			lz_wipe(tile, batch->tile_rows * sizeof(*tile));
		if (lane->len)
			batch->lanes[unfinished++] = lane;
	}
	batch->count = unfinished;
}
