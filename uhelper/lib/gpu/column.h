/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What one thread of a GPU does in a launch, as CUDA and as OpenCL C: up to
 * @bytes more bytes of one lane, with its state in registers.
 */
#ifndef LZ_GPU_COLUMN_H
#define LZ_GPU_COLUMN_H

#include "cipher/scalar.h"
#include "tile.h"

/* Where the language names the device's memory, its port.h defines this. */
#ifndef LZ_GLOBAL
#define LZ_GLOBAL
#endif

LZ_INLINE void lz_advance_column(LZ_GLOBAL struct lz_row *tile, u32 column,
				 u32 steps, u32 bytes)
{
	u64 task = tile[LZ_ROW_TASK].lane[column];
	u32 length = (task & ~LZ_TASK_DECRYPT) >> LZ_TASK_LENGTH_SHIFT;
	bool decrypt = task & LZ_TASK_DECRYPT;
	u32 from = task;
	u32 end = from + bytes < length ? from + bytes : length;
	struct lz_state state;
	struct lz_point point;
	s64 kick[3];

	if (from >= end)
		return;

	for (int i = 0; i < 3; i++) {
		state.word[i] = tile[LZ_ROW_STATE + i].lane[column];
		kick[i] = tile[LZ_ROW_KICK + i].lane[column];
	}
	lz_unpack(&point, &state);

	/* At high step counts, a launch may begin or end inside a word. */
	for (u32 at = from; at < end;) {
		LZ_GLOBAL u64 *place = &tile[LZ_ROW_DATA + at / 8].lane[column];
		u64 word = *place;

		do {
			u32 shift = 8 * (at % 8);
			u8 in = word >> shift;
			u8 out = lz_crypt_byte(&point, kick, steps, in,
					       decrypt);

			word ^= (u64)(in ^ out) << shift;
		} while (++at < end && at % 8);
		*place = word;
	}

	lz_pack(&state, &point);
	for (int i = 0; i < 3; i++)
		tile[LZ_ROW_STATE + i].lane[column] = state.word[i];
	tile[LZ_ROW_TASK].lane[column] = task + (end - from);
}

#endif
