// SPDX-License-Identifier: GPL-2.0-only
/*
 * The bare cipher on WebAssembly's 128-bit vectors, and the views of its inside
 * that the page's figures draw.
 */
#include <sys/param.h>

#define LZ_VECTOR_BYTES 16
#include "cipher/euler.h"
#include "cipher/kat.h"
#include "cipher/state.h"
#include "cipher/vector.h"
#include "wasm.h"

/* Progress is reported after this many Euler steps. */
#define SLICE_STEPS (1 << 24)

static const struct lz_backend simd128 = {
	.name = "simd128",
	.width = VECTOR_LANES,
	.min_lanes = 2,
	.narrower = &lz_backend_scalar,
	.step_ns = 5,
	.advance = vector_advance,
};

static struct {
	struct lz_key key;
	u8 first_iv[LZ_IV_SIZE], iv[LZ_IV_SIZE];
	bool decrypt, begun;
	struct lz_lane lanes[LZ_MAX_LANES];
	struct lz_scratch scratch;
} message;

static void run_lanes(struct lz_lane *lanes, size_t count, u32 steps)
{
	lz_advance(&simd128, &message.scratch, lanes, count, steps,
		   LZ_UNBOUNDED);
}

/* Checks the known answers on each path through the back ends. */
EXPORTED bool cipher_selftest(void)
{
	const size_t counts[] = { 1, 2, simd128.width };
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

/* Gives @lane all but its state. */
static void load_lane(struct lz_lane *lane, u8 *text, size_t size)
{
	memcpy(lane->kick, message.key.kick, sizeof(lane->kick));
	lane->decrypt = message.decrypt;
	lane->src = text;
	lane->dst = text;
	lane->len = size;
}

/* Works in place. Every piece but the last is a whole number of segments. */
EXPORTED void cipher_update(u8 *data, size_t size)
{
	while (size) {
		size_t count;

		for (count = 0; size && count < LZ_MAX_LANES; count++) {
			struct lz_lane *lane = &message.lanes[count];

			/* A sequential message's one lane simply goes on. */
			if (message.key.mode == LZ_SEGMENTED || !message.begun)
				lz_begin(&message.key, message.iv,
					 &lane->state);
			message.begun = true;
			load_lane(lane, data, lz_lane_size(&message.key, size));
			data += lane->len;
			size -= lane->len;
		}
		run_lanes(message.lanes, count, message.key.steps);
	}
}

void cipher_update_at(u64 offset, u8 *data, size_t size)
{
	size_t slice = SLICE_STEPS / message.key.steps;

	if (message.key.mode == LZ_SEGMENTED) {
		/* Whole batches keep the back end full. */
		slice = roundup(slice, simd128.width * LZ_SEGMENT_SIZE);
		memcpy(message.iv, message.first_iv, LZ_IV_SIZE);
		lz_skip_segments(message.iv, offset / LZ_SEGMENT_SIZE);
	}
	for (size_t done = 0; done < size; done += slice) {
		cipher_update(data + done, MIN(slice, size - done));
		host_progress(MIN(slice, size - done));
	}
}

/* Gives the IV as the kernel would write it back, and wipes the message. */
EXPORTED void cipher_end(u8 iv[LZ_IV_SIZE])
{
	if (message.begun)
		lz_end(&message.key, message.iv, &message.lanes[0].state);
	memcpy(iv, message.iv, LZ_IV_SIZE);
	lz_wipe(&message, sizeof(message));
}

/* A position is in the coordinates of Lorenz's equations. */
struct position {
	float x, y, z;
};

static struct position position_of(double x, double y, double z)
{
	return (struct position){ x / LZ_UNIT, y / LZ_UNIT, z / LZ_UNIT };
}

EXPORTED u32 view_steps(void)
{
	return message.key.steps;
}

/* Takes the steps that @byte is about to cause, and keeps each point. */
static struct position *record_flight(struct position *path,
				      const struct lz_state *state, u8 byte)
{
	struct lz_point p;
	double x, y, w;

	lz_unpack(&p, state);
	lz_absorb(&p, byte, false);
	x = (double)p.r[0] * LZ_X_DOWN;
	y = (double)p.r[1] * LZ_YW_DOWN;
	w = (double)(LZ_RHO - p.r[2]) * LZ_YW_DOWN;
	for (u32 i = 0; i <= message.key.steps; i++) {
		*path++ = position_of(x * LZ_X_UP, y * LZ_YW_UP,
				      LZ_RHO - w * LZ_YW_UP);
		lz_euler_step(x, y, w);
	}
	return path;
}

static struct position before_kick(const struct lz_lane *lane)
{
	struct lz_point p;

	lz_unpack(&p, &lane->state);
	return position_of(p.r[0] - lane->kick[0], p.r[1] - lane->kick[1],
			   p.r[2] - lane->kick[2]);
}

/*
 * Encrypts @text in place. @landings gets the point where each byte's Euler
 * steps ended. @path gets the steps themselves, one more point than there are
 * steps, for each of the last @flights bytes.
 */
EXPORTED void view_trajectory(u8 *text, size_t size, struct position *landings,
			      struct position *path, size_t flights)
{
	struct lz_lane lane;
	size_t lane_end = 0;

	for (size_t i = 0; i < size; i++) {
		if (i == lane_end) {
			lz_begin(&message.key, message.iv, &lane.state);
			lane_end += lz_lane_size(&message.key, size - i);
		}
		if (size - i <= flights)
			path = record_flight(path, &lane.state, text[i]);
		load_lane(&lane, &text[i], 1);
		run_lanes(&lane, 1, message.key.steps);
		landings[i] = before_kick(&lane);
	}
}

/* Gives the state in which the message begins. */
EXPORTED void view_start(struct lz_state *start)
{
	lz_begin(&message.key, message.iv, start);
}

/*
 * Encrypts the two bytes P, 0 from @start for every P, and gives each second
 * byte of ciphertext. @iv gets the IV that begins a sequential message there.
 */
EXPORTED void view_curve(const struct lz_state *start, u8 curve[256],
			 u8 iv[LZ_IV_SIZE])
{
	struct lz_lane lanes[256];
	u8 texts[256][2] = { 0 };

	for (size_t i = 0; i < 256; i++) {
		texts[i][0] = i;
		lanes[i].state = *start;
		load_lane(&lanes[i], texts[i], sizeof(texts[i]));
	}
	run_lanes(lanes, 256, message.key.steps);
	for (size_t i = 0; i < 256; i++)
		curve[i] = texts[i][1];
	lz_end(&message.key, iv, start);
}
