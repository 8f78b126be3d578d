// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * The OpenCL kernel. A work-group is two tiles, so the last may have one spare.
 */
#include "../../gpu/column.h"

__kernel void lorenz_advance(__global struct lz_row *tiles, u32 count, u32 rows,
			     u32 steps, u32 bytes)
{
	u32 tile = get_global_id(0) / LZ_TILE_LANES;
	u32 column = get_global_id(0) % LZ_TILE_LANES;

	if (tile < count)
		lz_advance_column(tiles + tile * rows, column, steps, bytes);
}
