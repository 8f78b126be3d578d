/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * A segmented message as a burst of requests that reach the module together.
 *
 * A socket holds too few segments for the helper's threshold, but the module
 * pools the lanes of all the requests that are waiting. So each part of the
 * message gets a socket, and once all are filled, a thread that reads it.
 */
#ifndef LORENZ_BURST_H
#define LORENZ_BURST_H

#include "afalg.h"

/* Bounds sockets, threads and kernel memory. It exceeds the largest job. */
#define LZ_BURST_REQUESTS 64

/* As lz_afalg_crypt() for a segmented variant, but @iv must be given. */
int lz_burst_crypt(const struct lz_afalg *alg, const u8 iv[LZ_IV_SIZE],
		   bool decrypt, u8 *dst, const u8 *src, size_t len);

/* The segments that a burst needs to occupy the helper, or else the CPUs. */
size_t lz_burst_width(void);

#endif
