// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The CUDA kernel. A block is one tile, which spreads a small batch the widest.
 */
#include "../../gpu/column.h"

extern "C" __global__ void lorenz_advance(struct lz_row *tiles, u32 rows,
					  u32 steps, u32 bytes)
{
	lz_advance_column(tiles + blockIdx.x * rows, threadIdx.x, steps, bytes);
}
