// SPDX-License-Identifier: GPL-2.0-only OR MIT
#include "segments.h"

void lz_segment_lanes(struct lz_lane *lanes, const struct segments *segments,
		      size_t first, size_t count)
{
	u8 iv[LZ_IV_SIZE];

	memcpy(iv, segments->iv, sizeof(iv));
	lz_skip_segments(iv, first);
	for (size_t i = 0; i < count; i++) {
		size_t offset = (first + i) * LZ_SEGMENT_SIZE;
		struct lz_lane *lane = &lanes[i];

		lz_begin(segments->key, iv, &lane->state);
		memcpy(lane->kick, segments->key->kick, sizeof(lane->kick));
		lane->src = segments->src + offset;
		lane->dst = segments->dst + offset;
		lane->len = LZ_SEGMENT_SIZE;
		lane->decrypt = segments->decrypt;
	}
}
