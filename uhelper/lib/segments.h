/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* How the segments of a message become lanes. */
#ifndef LORENZ_SEGMENTS_H
#define LORENZ_SEGMENTS_H

#include "cipher/cipher.h"

/* Whole segments of a message, the first of which begins at @iv. */
struct segments {
	const struct lz_key *key;
	const u8 *iv;
	const u8 *src;
	u8 *dst;
	size_t count;
	bool decrypt;
};

/* Makes lanes of @count segments, from the one at index @first. */
void lz_segment_lanes(struct lz_lane *lanes, const struct segments *segments,
		      size_t first, size_t count);

#endif
