// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The known answers, and how lanes are made from them and checked. */
#include "kat.h"

const u8 lz_kat_plaintext[LZ_KAT_SIZE] = {
	0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
};

const struct lz_kat lz_kats[LZ_KAT_COUNT] = {
	{
		.name = "lorenz",
		.mode = LZ_SEQUENTIAL,
		.steps = LZ_FULL_STEPS,
		.ciphertext = {
			0x45, 0xf5, 0x9e, 0xe5, 0x9d, 0x9d, 0x5c, 0xf9,
			0x1d, 0x57, 0x88, 0xb7, 0xf9, 0xfe, 0xd3, 0xf1,
		},
		.iv_after = {
			0x95, 0x67, 0x55, 0xf3, 0x52, 0x32, 0x84, 0xa3,
			0x05, 0xbf, 0x4c, 0x8a, 0xe7, 0xf9, 0xc4, 0x2f,
			0x11, 0xef, 0xf3, 0xc3, 0x04, 0x94, 0x27, 0x54,
			0x10, 0x91, 0x35, 0x41, 0xf6, 0x9f, 0x06, 0xf4,
		},
	},
	{
		.name = "plorenz",
		.mode = LZ_SEGMENTED,
		.steps = LZ_FULL_STEPS,
		.ciphertext = {
			0x4f, 0x50, 0x44, 0xed, 0x4c, 0xd6, 0xd6, 0x57,
			0x2a, 0x87, 0x2f, 0x8a, 0x3f, 0x0b, 0x88, 0x96,
		},
		.iv_after = { [16] = 1 },
	},
	{
		.name = "lorenz16",
		.mode = LZ_SEQUENTIAL,
		.steps = LZ_REDUCED_STEPS,
		.ciphertext = {
			0x75, 0x88, 0xe0, 0x92, 0xea, 0x89, 0x9a, 0xa5,
			0x56, 0x4f, 0x6e, 0x9f, 0x4b, 0x24, 0x18, 0x8a,
		},
		.iv_after = {
			0x18, 0xf9, 0x53, 0xef, 0x0e, 0x2d, 0xdc, 0x28,
			0xaa, 0xa4, 0xde, 0xfb, 0x09, 0x9b, 0x90, 0xad,
			0xa7, 0x32, 0xb0, 0xba, 0x29, 0x3b, 0xf0, 0x1b,
			0xad, 0xf4, 0x63, 0xd0, 0x94, 0xb6, 0xec, 0xbf,
		},
	},
	{
		.name = "plorenz16",
		.mode = LZ_SEGMENTED,
		.steps = LZ_REDUCED_STEPS,
		.ciphertext = {
			0x71, 0x14, 0x76, 0xa8, 0x26, 0xf9, 0x5e, 0xea,
			0xe5, 0xa5, 0xe7, 0x58, 0x86, 0xa6, 0x0a, 0x82,
		},
		.iv_after = { [16] = 1 },
	},
};

/* Leaves @iv as the first lane of the message does. */
static void begin(const struct lz_kat *kat, struct lz_key *key,
		  u8 iv[LZ_IV_SIZE], struct lz_state *state)
{
	lz_key_init(key, kat->mode, kat->steps, (const u8 *)LZ_KAT_KEY,
		    sizeof(LZ_KAT_KEY) - 1);
	memset(iv, 0, LZ_IV_SIZE);
	lz_begin(key, iv, state);
}

void lz_kat_prepare(const struct lz_kat *kat, struct lz_lane *lanes,
		    size_t count, u8 *out)
{
	struct lz_state state;
	struct lz_key key;
	u8 iv[LZ_IV_SIZE];

	begin(kat, &key, iv, &state);
	memset(out, 0, count * LZ_KAT_SIZE);
	for (size_t i = 0; i < count; i++) {
		struct lz_lane *lane = &lanes[i];

		lane->state = state;
		memcpy(lane->kick, key.kick, sizeof(lane->kick));
		lane->decrypt = i % 2;
		lane->src = lane->decrypt ? kat->ciphertext : lz_kat_plaintext;
		lane->dst = out + i * LZ_KAT_SIZE;
		lane->len = LZ_KAT_SIZE;
	}
}

bool lz_kat_passed(const struct lz_kat *kat, const struct lz_lane *lanes,
		   size_t count, const u8 *out)
{
	struct lz_state state;
	struct lz_key key;
	u8 iv[LZ_IV_SIZE];

	begin(kat, &key, iv, &state);
	for (size_t i = 0; i < count; i++) {
		const u8 *expected = i % 2 ? lz_kat_plaintext : kat->ciphertext;

		lz_end(&key, iv, &lanes[i].state);
		if (memcmp(out + i * LZ_KAT_SIZE, expected, LZ_KAT_SIZE) != 0 ||
		    memcmp(iv, kat->iv_after, LZ_IV_SIZE) != 0)
			return false;
	}
	return true;
}
