// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The two modes: where a lane's state comes from, and what the IV carries. */
#include "cipher.h"
#include "nonce-hash.h"
#include "state.h"

#define COUNTER_OFFSET 16
#define TAG_OFFSET 24
#define TAG_SIZE 8

/* The last byte of the PRF's input keeps its uses apart; 0 to 2 start lanes. */
enum prf_domain {
	PRF_TAG = 3,
	PRF_PAD = 4, /* one per word */
};

/* @message has room for one byte after its @size. */
static u64 prf(const struct lz_key *key, u8 *message, size_t size, u8 domain)
{
	message[size] = domain;
	return lz_siphash(message, size + 1, key->prf_key);
}

/* This is inlined so that the modulus is a constant, and no division is left. */
LZ_INLINE s64 start_coord(int i, u64 random)
{
	static const struct lz_box ranges = LZ_START_RANGES;
	s64 low = ranges.low[i], high = ranges.high[i];

	return low + 1 + (s64)(random % (u64)(high - low - 1));
}

static void start(const struct lz_key *key, const u8 nonce[LZ_IV_SIZE],
		  struct lz_state *state)
{
	struct lz_point p;
	u64 hash[3];

	lz_hash_nonce(key->prf_key, nonce, hash);
	p.r[0] = start_coord(0, hash[0]);
	p.r[1] = start_coord(1, hash[1]);
	p.r[2] = start_coord(2, hash[2]);
	lz_for_each(i, 3) {
		p.r[i] += key->kick[i];
		p.sel[i].mu = key->mu[i];
		p.sel[i].omega = key->omega[i];
	}
	lz_draw(&p);
	lz_pack(state, &p);
	lz_wipe(&p, sizeof(p));
}

static u64 state_tag(const struct lz_key *key, const struct lz_state *state)
{
	u8 message[TAG_OFFSET + 1];
	u64 tag;

	for (size_t i = 0; i < 3; i++)
		lz_store_le64(message + 8 * i, state->word[i]);
	tag = prf(key, message, TAG_OFFSET, PRF_TAG);
	lz_wipe(message, sizeof(message));
	return tag;
}

static u64 word_pad(const struct lz_key *key, u64 tag, size_t word)
{
	u8 message[TAG_SIZE + 1];

	lz_store_le64(message, tag);
	return prf(key, message, TAG_SIZE, PRF_PAD + word);
}

static bool unseal(const struct lz_key *key, const u8 iv[LZ_IV_SIZE],
		   struct lz_state *state)
{
	u64 tag = lz_load_le64(iv + TAG_OFFSET);

	for (size_t i = 0; i < 3; i++)
		state->word[i] = lz_load_le64(iv + 8 * i) ^
				 word_pad(key, tag, i);
	return state_tag(key, state) == tag && lz_state_valid(state);
}

static bool word_within(u64 word, s64 low, s64 high)
{
	u64 offset = lz_word_coord(word) - low;

	return (offset <= (u64)(high - low)) &
	       (((word >> LZ_MU_SHIFT) & 3) < 3);
}

bool lz_state_valid(const struct lz_state *state)
{
	static const struct lz_box box = LZ_BOX;
	bool valid = true;

	lz_for_each(i, 3)
		valid &= word_within(state->word[i], box.low[i], box.high[i]);
	return valid;
}

void lz_skip_segments(u8 iv[LZ_IV_SIZE], u64 count)
{
	u8 *counter = iv + COUNTER_OFFSET;

	lz_store_le64(counter, lz_load_le64(counter) + count);
}

void lz_begin(const struct lz_key *key, u8 iv[LZ_IV_SIZE],
	      struct lz_state *state)
{
	if (key->mode == LZ_SEGMENTED) {
		start(key, iv, state);
		lz_skip_segments(iv, 1);
	} else if (!unseal(key, iv, state)) {
		start(key, iv, state);
	}
}

void lz_end(const struct lz_key *key, u8 iv[LZ_IV_SIZE],
	    const struct lz_state *state)
{
	u64 tag;

	if (key->mode == LZ_SEGMENTED)
		return;

	tag = state_tag(key, state);
	for (size_t i = 0; i < 3; i++)
		lz_store_le64(iv + 8 * i,
			      state->word[i] ^ word_pad(key, tag, i));
	lz_store_le64(iv + TAG_OFFSET, tag);
}
