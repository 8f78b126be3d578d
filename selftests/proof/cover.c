// SPDX-License-Identifier: GPL-2.0-only
/*
 * The proof, which is an induction on the bytes of a message.
 *
 * A byte nudges the point, takes some Euler steps and adds the kick. The cells
 * in which a message can begin are marked first. Each marked cell is then
 * widened by any nudge, followed for 8 to 15 steps, and widened by any kick,
 * and the cells that it meets are marked too. Once every marked cell has been
 * followed, no byte can lead out of them.
 *
 * That holds for more steps as well. After 8 of them the point is in a marked
 * cell, since the kick may be zero. The rest are like another byte of 8 steps
 * or more, since the nudge may be zero. Such a point is not an integer, so a
 * cell is all the real points up to and including its faces.
 */
#include <err.h>
#include <stdlib.h>
#include <sys/param.h>

#include "cover.h"
#include "enclosure.h"

/* The grid spans all that a state word can hold, in cells of 0.44 U. */
#define GRID_BITS 10
#define GRID_SIDE (1U << GRID_BITS)
#define CELL_BITS (LZ_COORD_BITS - GRID_BITS)
#define CELL_SIDE ((s64)1 << CELL_BITS)

/* The proof gives up rather than split a box that is narrower than this. */
#define NARROWEST (CELL_SIDE / 16)

/* The shift rounds down exactly, so the grid needs no allowance. */
static u32 grid_line(s64 coord)
{
	return (coord >> CELL_BITS) + GRID_SIDE / 2;
}

static u32 cell_at(u32 x, u32 y, u32 z)
{
	return (x * GRID_SIDE + y) * GRID_SIDE + z;
}

struct lz_box cell_box(u32 cell)
{
	struct lz_box box;

	for (int i = 2; i >= 0; i--, cell /= GRID_SIDE) {
		box.low[i] = ((s64)(cell % GRID_SIDE) - GRID_SIDE / 2) *
			     CELL_SIDE;
		box.high[i] = box.low[i] + CELL_SIDE;
	}
	return box;
}

bool cover_holds(const struct cover *cover, const s64 r[3])
{
	u32 cell = cell_at(grid_line(r[0]), grid_line(r[1]), grid_line(r[2]));

	return cover->marked[cell / 64] >> cell % 64 & 1;
}

static void mark(struct cover *cover, u32 cell)
{
	if (cover->count == cover->capacity) {
		cover->capacity = 2 * cover->capacity + 1;
		cover->cells = reallocarray(cover->cells, cover->capacity,
					    sizeof(*cover->cells));
		if (!cover->cells)
			err(EXIT_FAILURE, "the list of cells");
	}
	cover->cells[cover->count++] = cell;
	cover->marked[cell / 64] |= (u64)1 << cell % 64;
}

/* Marks those of the 64 cells from @base that have a bit in @wanted. */
static void mark_word(struct cover *cover, u32 base, u64 wanted)
{
	u64 fresh = wanted & ~cover->marked[base / 64];

	for (; fresh; fresh &= fresh - 1)
		mark(cover, base + __builtin_ctzll(fresh));
}

/* Marks where any kick can take @box, unless that is beyond the limit. */
static bool land(struct cover *cover, const struct lz_box *box)
{
	const struct lz_box *limit = &cover->claim->limit;
	u32 first[3], last[3];

	for (int i = 0; i < 3; i++) {
		s64 low = box->low[i], high = box->high[i] + LZ_MAX_KICK(i);

		cover->hull.low[i] = MIN(cover->hull.low[i], low);
		cover->hull.high[i] = MAX(cover->hull.high[i], high);
		if (low < limit->low[i] || high > limit->high[i])
			return false;
		first[i] = grid_line(low);
		last[i] = grid_line(high);
	}
	for (u32 z = first[2] & ~63U; z <= last[2]; z += 64) {
		u64 wanted = ~(u64)0 << (MAX(first[2], z) - z) &
			     ~(u64)0 >> (z + 63 - MIN(last[2], z + 63));

		for (u32 x = first[0]; x <= last[0]; x++)
			for (u32 y = first[1]; y <= last[1]; y++)
				mark_word(cover, cell_at(x, y, z), wanted);
	}
	return true;
}

/* Far out, errors grow fast enough to run away. Halving a box shrinks them. */
static bool follow(struct cover *cover, const struct lz_box *box)
{
	struct lz_box path[PATH_LENGTH], lower = *box, upper = *box;
	s64 width = 0;
	int widest = 0;

	if (trace(path, box, cover->claim->tolerance)) {
		for (int n = LORENZ_MIN_STEPS; n < PATH_LENGTH; n++)
			if (!land(cover, &path[n]))
				return false;
		return true;
	}

	for (int i = 0; i < 3; i++) {
		if (box->high[i] - box->low[i] > width) {
			width = box->high[i] - box->low[i];
			widest = i;
		}
	}
	lower.high[widest] = box->low[widest] + width / 2;
	upper.low[widest] = lower.high[widest];
	return width >= NARROWEST && follow(cover, &lower) &&
	       follow(cover, &upper);
}

bool cover_add_byte(struct cover *cover, u32 cell)
{
	struct lz_box box = cell_box(cell);
	s64 nudge = 0;

	for (u32 omega = 0; omega < 4; omega++)
		nudge = MAX(nudge, 0xff * lz_nudge_unit(omega));
	/* A nudge moves one coordinate, and this box has room for any of them. */
	for (int i = 0; i < 3; i++)
		box.high[i] += nudge;
	return follow(cover, &box);
}

bool cover_prove(struct cover *cover)
{
	bool within = land(cover, &cover->claim->from);

	for (size_t next = 0; within && next < cover->count; next++)
		within = cover_add_byte(cover, cover->cells[next]);
	return within;
}

struct cover cover_new(const struct claim *claim)
{
	u64 *marked = calloc(GRID_SIDE * GRID_SIDE, GRID_SIDE / 8);

	if (!marked)
		err(EXIT_FAILURE, "the grid");
	return (struct cover){ claim, claim->from, marked };
}

void cover_free(struct cover *cover)
{
	free(cover->marked);
	free(cover->cells);
}
