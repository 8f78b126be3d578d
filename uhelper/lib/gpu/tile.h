/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * How lanes lie in the GPU's memory, for the host and the kernel alike.
 *
 * A tile holds the lanes of one warp, a column each, so that every load and
 * store of a warp covers one row of 256 adjacent bytes. A tile is also small
 * enough for the host to transpose within its cache.
 */
#ifndef LZ_GPU_TILE_H
#define LZ_GPU_TILE_H

#include "cipher/lane.h"

#define LZ_TILE_LANES 32
#define LZ_KERNEL_NAME "lorenz_advance"

enum lz_tile_row {
	LZ_ROW_STATE = 0,
	LZ_ROW_KICK = 3,
	LZ_ROW_TASK = 6, /* 0 in a column that is not used */
	LZ_ROW_DATA = 7, /* and onwards: eight bytes a row, little-endian */
};

/*
 * A task has the direction, the length and, in its low half, how many bytes are
 * done. Each launch goes on from there, so one that did nothing leaves it short.
 */
#define LZ_TASK_DECRYPT ((u64)1 << 63)
#define LZ_TASK_LENGTH_SHIFT 32

struct lz_row {
	u64 lane[LZ_TILE_LANES];
};

#endif
