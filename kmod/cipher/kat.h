/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * Known answers that a back end must give before it is used. They catch a
 * compiler that fused or reordered arithmetic. Back ends have separate code for
 * one lane, for up to half their width and for more, so try 1, 2, their
 * @min_lanes and their @width.
 */
#ifndef LZ_KAT_H
#define LZ_KAT_H

#include "cipher.h"

/*
 * Most keys will not do: at 16 steps a fused operation changes about one byte's
 * state in a hundred. This is the first of six digits whose lorenz16 ciphertext
 * differs under every way to fuse the step and the rounding, and under every
 * other rule for ties. selftests/engines/fusings.c tries them all.
 */
#define LZ_KAT_KEY "203599"
#define LZ_KAT_SIZE 16
#define LZ_KAT_COUNT 4

/* Each answer is for lz_kat_plaintext, under LZ_KAT_KEY and an IV of zeros. */
struct lz_kat {
	const char *name;
	enum lz_mode mode;
	u32 steps;
	u8 ciphertext[LZ_KAT_SIZE];
	u8 iv_after[LZ_IV_SIZE];
};

extern const u8 lz_kat_plaintext[LZ_KAT_SIZE];
extern const struct lz_kat lz_kats[LZ_KAT_COUNT];

/* Even lanes encrypt and odd ones decrypt, into @count * LZ_KAT_SIZE bytes. */
void lz_kat_prepare(const struct lz_kat *kat, struct lz_lane *lanes,
		    size_t count, u8 *out);

/* Checks those lanes once they have been advanced by @kat->steps. */
bool lz_kat_passed(const struct lz_kat *kat, const struct lz_lane *lanes,
		   size_t count, const u8 *out);

#endif
