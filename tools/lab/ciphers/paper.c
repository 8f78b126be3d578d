// SPDX-License-Identifier: GPL-2.0-only
/* The cipher as the paper prints it, to show why the real one differs. */
#include "cipher/cipher.h"
#include "ciphers/ciphers.h"

void printed_step(double r[3], double dt)
{
	double x = r[0], y = r[1], z = r[2];

	r[0] = ((1 - SIGMA) * x + SIGMA * y) * dt;
	r[1] = (RHO * x - 2 * y - x * z) * dt;
	r[2] = (x * y + (1 - BETA) * z) * dt;
}

/* Returns the paper's R(alpha, Omega) for selector @i. */
static unsigned int selected_byte(const struct paper_model *model, int i)
{
	int64_t scaled = floor(model->r[model->mu[i]] * 1e13);

	return (uint64_t)scaled >> (8 * model->omega[i]) & 0xff;
}

bool paper_merged(const struct paper_model *model)
{
	return model->mu[0] == model->mu[1] &&
	       model->omega[0] == model->omega[1];
}

static void draw(struct paper_model *model)
{
	if (model->repairs & REPAIR_DISTINCT_SELECTORS && paper_merged(model))
		model->omega[1] = (model->omega[1] + 1) % OMEGAS;
	for (int i = 0; i < 3; i++)
		model->drawn[i] = selected_byte(model, i);
}

void paper_start(struct paper_model *model, const void *key, size_t key_size,
		 unsigned int repairs)
{
	const double lambda[3] = USUAL_START;
	struct lz_key schedule;

	/* Up to 14 bytes, the cipher's kick, mu and omega are the paper's. */
	if (!lz_key_init(&schedule, LZ_SEQUENTIAL, LZ_FULL_STEPS, key,
			 key_size))
		die("a key must have 1 to %d bytes", LZ_MAX_KEY_SIZE);
	for (int i = 0; i < 3; i++) {
		model->kick[i] = (double)schedule.kick[i] / LZ_UNIT;
		model->r[i] = model->kick[i] + lambda[i];
		model->mu[i] = schedule.mu[i];
		model->omega[i] = schedule.omega[i];
	}
	model->repairs = repairs;
	draw(model);
}

uint8_t paper_encrypt(struct paper_model *model, uint8_t plain)
{
	uint8_t cipher = plain + model->drawn[0] + model->drawn[1];
	double *r = model->r;

	r[model->mu[2]] += plain / pow(10, 3 + model->omega[2]);
	for (int step = 0; step < LZ_FULL_STEPS; step++)
		euler_step(r, CIPHER_DT);

	for (int i = 0; i < 3; i++) {
		unsigned int turn = model->drawn[(i + 1) % 3];

		model->mu[i] = (model->mu[i] + model->drawn[i]) % 3;
		/* The paper's index, [(i + 2) mod 3] + 1, comes to i itself. */
		if (!(model->repairs & REPAIR_NEIGHBOUR_BYTE))
			turn = selected_byte(model, i);
		model->omega[i] = (model->omega[i] + turn) % OMEGAS;
	}
	draw(model);
	for (int i = 0; i < 3; i++)
		r[i] += model->kick[i];
	return cipher;
}

static void run_paper(const struct cipher *cipher,
		      const struct message *messages, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		const struct message *message = &messages[i];
		struct paper_model model;

		paper_start(&model, message->key, message->key_size, 0);
		for (size_t n = 0; n < message->size; n++)
			message->text[n] = paper_encrypt(&model,
							 message->text[n]);
	}
}

const struct cipher paper_cipher = { .name = "As printed", .run = run_paper };
