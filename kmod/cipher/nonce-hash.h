/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * SipHash-2-4 of a nonce under each of three last bytes, which is how a lane
 * starts. The host's lz_siphash() cannot fork its state, and would hash the
 * nonce three times: 42 rounds in place of 26, for every 512 bytes of text.
 */
#ifndef LZ_NONCE_HASH_H
#define LZ_NONCE_HASH_H

#include "cipher.h"
#include "compiler.h"

struct lz_sip {
	u64 v0, v1, v2, v3;
};

LZ_INLINE u64 lz_rotate_left(u64 word, unsigned int bits)
{
	return word << bits | word >> (64 - bits);
}

LZ_INLINE void lz_sip_round(struct lz_sip *s)
{
	s->v0 += s->v1;
	s->v2 += s->v3;
	s->v1 = lz_rotate_left(s->v1, 13) ^ s->v0;
	s->v3 = lz_rotate_left(s->v3, 16) ^ s->v2;
	s->v0 = lz_rotate_left(s->v0, 32) + s->v3;
	s->v2 += s->v1;
	s->v1 = lz_rotate_left(s->v1, 17) ^ s->v2;
	s->v3 = lz_rotate_left(s->v3, 21) ^ s->v0;
	s->v2 = lz_rotate_left(s->v2, 32);
}

LZ_INLINE void lz_sip_absorb(struct lz_sip *s, u64 word)
{
	s->v3 ^= word;
	lz_sip_round(s);
	lz_sip_round(s);
	s->v0 ^= word;
}

/* @hash[i] is that of @nonce followed by the byte i. */
LZ_INLINE void lz_hash_nonce(const u64 key[2], const u8 nonce[LZ_IV_SIZE],
			     u64 hash[3])
{
	struct lz_sip common = {
		key[0] ^ 0x736f6d6570736575,
		key[1] ^ 0x646f72616e646f6d,
		key[0] ^ 0x6c7967656e657261,
		key[1] ^ 0x7465646279746573,
	};

	lz_for_each(i, LZ_IV_SIZE / 8)
		lz_sip_absorb(&common, lz_load_le64(nonce + 8 * (size_t)i));
	lz_for_each(i, 3) {
		struct lz_sip s = common;

		/* The last word has the message's length at its top. */
		lz_sip_absorb(&s, (u64)(LZ_IV_SIZE + 1) << 56 | i);
		s.v2 ^= 0xff;
		lz_for_each(round, 4)
			lz_sip_round(&s);
		hash[i] = s.v0 ^ s.v1 ^ s.v2 ^ s.v3;
	}
}

#endif
