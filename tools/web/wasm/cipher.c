// SPDX-License-Identifier: GPL-2.0-only
#include "cipher.h"
#include "cipher/kat.h"
#include "lorenz.h"
#include "simd128.h"

/* Euler steps between two reports of progress. */
#define SLICE_STEPS (1 << 24)

static struct {
	struct lz_key key;
	u8 first_iv[LZ_IV_SIZE], iv[LZ_IV_SIZE];
	bool decrypt, begun;
	struct lz_lane lanes[LZ_MAX_LANES];
	struct lz_scratch scratch;
} message;

static void run_lanes(struct lz_lane *lanes, size_t count, u32 steps)
{
	lz_advance(&lz_backend_simd128, &message.scratch, lanes, count, steps,
		   LZ_UNBOUNDED);
}

bool cipher_selftest(void)
{
	const size_t counts[] = { 1, 2, lz_backend_simd128.width };
	u8 out[LZ_MAX_LANES * LZ_KAT_SIZE];

	for (const struct lz_kat *kat = lz_kats; kat < lz_kats + LZ_KAT_COUNT;
	     kat++) {
		for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
			lz_kat_prepare(kat, message.lanes, counts[i], out);
			run_lanes(message.lanes, counts[i], kat->steps);
			if (!lz_kat_passed(kat, message.lanes, counts[i], out))
				return false;
		}
	}
	return true;
}

enum status cipher_begin(const char *name, const u8 *key, size_t key_size,
			 const u8 iv[LZ_IV_SIZE], bool decrypt)
{
	struct lorenz_variant variant;

	if (lorenz_variant_parse(&variant, name))
		return fail(STATUS_USAGE, "%s", lorenz_error());
	if (!lz_key_init(&message.key,
			 variant.segmented ? LZ_SEGMENTED : LZ_SEQUENTIAL,
			 variant.steps, key, key_size))
		return fail(STATUS_USAGE, "a key has %d to %d bytes, not %zu",
			    LZ_MIN_KEY_SIZE, LZ_MAX_KEY_SIZE, key_size);
	memcpy(message.first_iv, iv, LZ_IV_SIZE);
	memcpy(message.iv, iv, LZ_IV_SIZE);
	message.decrypt = decrypt;
	message.begun = false;
	return STATUS_OK;
}

void cipher_seek(u64 offset)
{
	if (message.key.mode != LZ_SEGMENTED)
		return;
	memcpy(message.iv, message.first_iv, LZ_IV_SIZE);
	lz_skip_segments(message.iv, offset / LZ_SEGMENT_SIZE);
}

const struct lz_key *cipher_key(void)
{
	return &message.key;
}

void cipher_next_lane(struct lz_state *state)
{
	lz_begin(&message.key, message.iv, state);
}

void cipher_run(struct lz_lane *lanes, size_t count)
{
	run_lanes(lanes, count, message.key.steps);
}

void cipher_update(u8 *data, size_t size)
{
	while (size) {
		size_t count;

		for (count = 0; size && count < LZ_MAX_LANES; count++) {
			struct lz_lane *lane = &message.lanes[count];

			/* A sequential message's one lane simply goes on. */
			if (message.key.mode == LZ_SEGMENTED || !message.begun)
				cipher_next_lane(&lane->state);
			message.begun = true;
			memcpy(lane->kick, message.key.kick,
			       sizeof(lane->kick));
			lane->decrypt = message.decrypt;
			lane->src = data;
			lane->dst = data;
			lane->len = lz_lane_size(&message.key, size);
			data += lane->len;
			size -= lane->len;
		}
		cipher_run(message.lanes, count);
	}
}

size_t cipher_slice(void)
{
	size_t unit = 1;

	if (message.key.mode == LZ_SEGMENTED)
		unit = lz_backend_simd128.width * LZ_SEGMENT_SIZE;
	return (SLICE_STEPS / message.key.steps + unit - 1) / unit * unit;
}

void cipher_end(u8 iv[LZ_IV_SIZE])
{
	if (message.begun)
		lz_end(&message.key, message.iv, &message.lanes[0].state);
	memcpy(iv, message.iv, LZ_IV_SIZE);
	lz_wipe(&message, sizeof(message));
}
