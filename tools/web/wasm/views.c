// SPDX-License-Identifier: GPL-2.0-only
#include "cipher/euler.h"
#include "cipher/state.h"
#include "views.h"

static struct position position_of(double x, double y, double z)
{
	return (struct position){ x / LZ_UNIT, y / LZ_UNIT, z / LZ_UNIT };
}

static struct lz_lane lane_of(const struct lz_state *state, u8 *text,
			      size_t size)
{
	struct lz_lane lane = {
		.state = *state, .src = text, .dst = text, .len = size
	};

	memcpy(lane.kick, cipher_key()->kick, sizeof(lane.kick));
	return lane;
}

u32 view_steps(void)
{
	return cipher_key()->steps;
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
	for (u32 i = 0; i <= cipher_key()->steps; i++) {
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

void view_trajectory(u8 *text, size_t size, struct position *landings,
		     struct position *path, size_t flights)
{
	struct lz_state state;
	size_t lane_end = 0;

	for (size_t i = 0; i < size; i++) {
		struct lz_lane lane;

		if (i == lane_end) {
			cipher_next_lane(&state);
			lane_end += lz_lane_size(cipher_key(), size - i);
		}
		if (size - i <= flights)
			path = record_flight(path, &state, text[i]);
		lane = lane_of(&state, &text[i], 1);
		cipher_run(&lane, 1);
		landings[i] = before_kick(&lane);
		state = lane.state;
	}
}

void view_start(struct lz_state *start)
{
	cipher_next_lane(start);
}

void view_curve(const struct lz_state *start, u8 curve[256], u8 iv[LZ_IV_SIZE])
{
	struct lz_lane lanes[256];
	u8 texts[256][2] = { 0 };

	for (size_t i = 0; i < 256; i++) {
		texts[i][0] = i;
		lanes[i] = lane_of(start, texts[i], sizeof(texts[i]));
	}
	cipher_run(lanes, 256);
	for (size_t i = 0; i < 256; i++)
		curve[i] = texts[i][1];
	lz_end(cipher_key(), iv, start);
}
