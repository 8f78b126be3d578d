/* SPDX-License-Identifier: GPL-2.0-only */
/* What the page's figures show of the message that cipher_begin() began. */
#ifndef WEB_VIEWS_H
#define WEB_VIEWS_H

#include "cipher.h"

/* In the coordinates of Lorenz's equations. */
struct position {
	float x, y, z;
};

EXPORTED u32 view_steps(void);

/*
 * Encrypts @text in place. @landings gets the point where each byte's Euler
 * steps ended. @path gets the steps themselves, one more point than there are
 * steps, for each of the last @flights bytes.
 */
EXPORTED void view_trajectory(u8 *text, size_t size, struct position *landings,
			      struct position *path, size_t flights);

/* The state in which the message begins. */
EXPORTED void view_start(struct lz_state *start);

/*
 * Encrypts the two bytes P, 0 from @start for every P, and gives each second
 * byte of ciphertext. @iv gets the IV that begins a sequential message there.
 */
EXPORTED void view_curve(const struct lz_state *start, u8 curve[256],
			 u8 iv[LZ_IV_SIZE]);

#endif
