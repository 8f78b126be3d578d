// SPDX-License-Identifier: GPL-2.0-only
/* Samples the states inside the cipher, from which its keystream is drawn. */
#include "cipher/scalar.h"
#include "measure/measure.h"

#define TRAJECTORIES 256
#define SETTLING_STEPS 2000
#define EXPONENT_MASK (0x7ffLL << 52)

static void start_lanes(struct lorenz_lane *lanes, const struct cipher *cipher,
			const struct sampling *sampling)
{
	struct lorenz_stream *keyed =
		cipher_stream(cipher, keyed_message(sampling->keying, NULL, 0));
	uint8_t iv[LORENZ_IV_SIZE];

	for (size_t i = 0; i < TRAJECTORIES; i++) {
		random_fill(iv, sizeof(iv));
		lorenz_lane_init(&lanes[i], keyed, iv);
	}
	lorenz_stream_free(keyed);
}

static void run_one_byte(struct lorenz_lane *lanes, const struct cipher *cipher,
			 const uint8_t *fill)
{
	static uint8_t unread[TRAJECTORIES];

	for (size_t i = 0; i < TRAJECTORIES; i++) {
		lanes[i].src = fill;
		lanes[i].dst = &unread[i];
		lanes[i].len = 1;
	}
	check_library(lorenz_run_lanes(cipher->engine, lanes, TRAJECTORIES,
				       cipher->variant.steps));
}

static void visit_lane(const struct lorenz_lane *lane,
		       const struct sampling *sampling)
{
	struct lz_state state;
	struct lz_point point;

	memcpy(state.word, lane->state, sizeof(state.word));
	lz_unpack(&point, &state);
	for (int i = 0; i < 3; i++)
		point.r[i] -= lane->kick[i];
	sampling->visit(&point, sampling->arg);
}

void sample_states(const struct cipher *cipher, const struct sampling *sampling)
{
	struct lorenz_lane *lanes = allocate(TRAJECTORIES, sizeof(*lanes));

	start_lanes(lanes, cipher, sampling);
	if (!sampling->from_start)
		for (size_t i = 0; i < SETTLING_STEPS / cipher->variant.steps;
		     i++)
			run_one_byte(lanes, cipher, &sampling->fill);

	for (uint64_t left = sampling->count; left;) {
		size_t count = left < TRAJECTORIES ? left : TRAJECTORIES;

		run_one_byte(lanes, cipher, &sampling->fill);
		for (size_t i = 0; i < count; i++)
			visit_lane(&lanes[i], sampling);
		progress_add(count);
		left -= count;
	}
	free(lanes);
}

double tie_chance(const struct lz_point *point, int i)
{
	union lz_binary64 rounded = { i < 2 ? point->r[i] :
					      LZ_RHO - point->r[i] };

	rounded.bits &= EXPONENT_MASK;
	return rounded.value * 0x1p-52;
}
