/* SPDX-License-Identifier: GPL-2.0-only */
/* A cover: grid cells that hold every state that a message can reach. */
#ifndef PROOF_COVER_H
#define PROOF_COVER_H

#include "cipher/cipher.h"

/* States that begin in @from, whatever kick is added, stay in @limit. */
struct claim {
	struct lz_box from, limit;
	/* A larger error than this splits a box. It affects only tightness. */
	double tolerance;
};

struct cover {
	const struct claim *claim;
	struct lz_box hull; /* around every state */
	u64 *marked; /* a bit for each cell of the grid */
	u32 *cells; /* the marked ones, in the order found */
	size_t count, capacity;
};

struct cover cover_new(const struct claim *claim);
void cover_free(struct cover *cover);

/* Marks what one byte of 8 to 15 steps can reach, or fails at the limit. */
bool cover_add_byte(struct cover *cover, u32 cell);

/* Adds bytes until nothing is new. Returns whether the claim is proved. */
bool cover_prove(struct cover *cover);

bool cover_holds(const struct cover *cover, const s64 r[3]);
struct lz_box cell_box(u32 cell);

#endif
