// SPDX-License-Identifier: GPL-2.0-only OR MIT
/*
 * Feeds a back end. Lanes run as a group until the shortest ends, then others
 * take the free places, and the last few go to a narrower back end.
 */
#include "backend.h"

/* The work on a byte outside the Euler loop takes as long as so many steps. */
#define BYTE_OVERHEAD_STEPS 10

static size_t shortest(struct lz_lane *const *group, unsigned int count)
{
	size_t len = group[0]->len;

	for (unsigned int i = 1; i < count; i++)
		if (group[i]->len < len)
			len = group[i]->len;
	return len;
}

/* Drops finished lanes from @group, in order, and returns how many stay. */
static unsigned int consume(struct lz_lane **group, unsigned int count,
			    size_t bytes)
{
	unsigned int kept = 0;

	for (unsigned int i = 0; i < count; i++) {
		struct lz_lane *lane = group[i];

		lane->src += bytes;
		lane->dst += bytes;
		lane->len -= bytes;
		if (lane->len)
			group[kept++] = lane;
	}
	return kept;
}

size_t lz_advance(const struct lz_backend *backend, struct lz_scratch *scratch,
		  struct lz_lane *lanes, size_t count, u32 steps, u64 budget)
{
	struct lz_lane **group = scratch->group;
	unsigned int active = 0;
	bool advanced = false;
	size_t next = 0;

	for (;;) {
		u64 byte_cost, bytes;

		for (; next < count && active < backend->width; next++)
			if (lanes[next].len)
				group[active++] = &lanes[next];
		if (!active)
			return count;
		while (active < backend->min_lanes)
			backend = backend->narrower;

		byte_cost = (u64)backend->step_ns *
			    (steps + BYTE_OVERHEAD_STEPS);
		if (budget < byte_cost) {
			if (advanced)
				return group[0] - lanes;
			budget = byte_cost;
		}
		bytes = shortest(group, active);
		if (bytes > budget / byte_cost)
			bytes = budget / byte_cost;

		backend->advance(scratch, active, steps, bytes);
		active = consume(group, active, bytes);
		budget -= bytes * byte_cost;
		advanced = true;
	}
}
