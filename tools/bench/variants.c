// SPDX-License-Identifier: GPL-2.0-only
/* Times the cipher through liblorenz, with the key schedule in every message. */
#include <stdlib.h>

#include "bench.h"
#include "cipher/kat.h"

#define QUEUED_SECTORS 32
#define SECTOR_SIZE (4 * KIB)

static const u8 zero_iv[LORENZ_IV_SIZE];

/* The scalar back end's ciphertext, as far as any cell needs it. */
static struct reference {
	struct lorenz_stream *stream;
	u8 *ciphertext;
	size_t size;
} references[LZ_KAT_COUNT];

static void check(int result)
{
	if (result)
		errx(1, "%s", lorenz_error());
}

static struct lorenz_engine *open_backend(const char *backend,
					  unsigned int threads)
{
	struct lorenz_engine *engine;
	char name[32];

	snprintf(name, sizeof(name), "cpu:%s", backend);
	check(lorenz_engine_open(&engine, name, threads));
	return engine;
}

static struct lorenz_stream *new_stream(struct lorenz_engine *engine,
					const char *variant, const u8 *iv)
{
	struct lorenz_stream *stream;

	check(lorenz_stream_new(&stream, engine, variant, LORENZ_ENCRYPT,
				LZ_KAT_KEY, strlen(LZ_KAT_KEY), iv));
	return stream;
}

static const u8 *expected(const char *variant, size_t size)
{
	struct reference *ref = references;
	const struct lz_kat *kat = lz_kats;

	while (strcmp(kat->name, variant) != 0) {
		kat++;
		ref++;
	}
	if (!ref->stream) {
		ref->stream = new_stream(open_backend("scalar", 0), variant,
					 zero_iv);
		ref->ciphertext = malloc(LARGEST);
		if (!ref->ciphertext)
			errx(1, "out of memory");
	}
	if (size > ref->size) {
		check(lorenz_stream_update(ref->stream,
					   ref->ciphertext + ref->size,
					   plaintext + ref->size,
					   size - ref->size));
		ref->size = size;
	}
	if (memcmp(ref->ciphertext, kat->ciphertext, LZ_KAT_SIZE) != 0)
		errx(1, "the reference for %s is wrong", variant);
	return ref->ciphertext;
}

static void encrypt_message(const struct cell *cell)
{
	struct lorenz_stream *stream = new_stream(cell->context, cell->name,
						  zero_iv);

	check(lorenz_stream_update(stream, output, plaintext, cell->measured));
	lorenz_stream_free(stream);
}

static double sample_message(const struct cell *cell, double seconds)
{
	double calls;

	memset(output, 0, cell->measured);
	calls = repeat(encrypt_message, cell, seconds);
	if (memcmp(output, expected(cell->name, cell->measured),
		   cell->measured) != 0)
		errx(1, "wrong output from %s on %s", cell->name,
		     cell->backend);
	return calls * cell->measured;
}

/* Returns as many bytes as the time allows, but enough to fill the engine. */
static size_t affordable_size(const struct bench *bench, struct cell trial)
{
	size_t lanes = trial.name[0] == 'p' ?
			       lorenz_engine_width(trial.context) :
			       1;

	for (trial.measured = lanes * LORENZ_SEGMENT_SIZE;
	     trial.measured < LARGEST; trial.measured *= 2)
		if (2 / repeat(encrypt_message, &trial, 0) >
		    bench->message_seconds)
			return trial.measured;
	return LARGEST;
}

static void add_sizes(struct bench *bench, const char *variant,
		      struct lorenz_engine *engine, unsigned int threads)
{
	struct cell cell = {
		.name = variant,
		.backend = lorenz_engine_device(engine),
		.threads = threads,
		.sample = sample_message,
		.context = engine,
	};
	size_t most = affordable_size(bench, cell);

	for (size_t i = 0; i < ARRAY_SIZE(message_sizes); i++) {
		cell.size = message_sizes[i];
		cell.measured = cell.size < most ? cell.size : most;
		add_cell(bench, cell);
	}
}

static void decrypt_message(const struct cell *cell)
{
	struct lorenz_stream *stream;

	check(lorenz_stream_new(&stream, cell->context, "lorenz16",
				LORENZ_DECRYPT, LZ_KAT_KEY, strlen(LZ_KAT_KEY),
				zero_iv));
	check(lorenz_stream_update(
		stream, output, expected("lorenz16", cell->size), cell->size));
	lorenz_stream_free(stream);
}

static double sample_decrypting(const struct cell *cell, double seconds)
{
	double calls;

	expected("lorenz16", cell->size);
	memset(output, 0, cell->size);
	calls = repeat(decrypt_message, cell, seconds);
	if (memcmp(output, plaintext, cell->size) != 0)
		errx(1, "wrong output from %s", cell->name);
	return calls * cell->size;
}

/* Sectors that wait together, as the batch driver gets them from dm-crypt. */
struct queue {
	const char *variant;
	u32 steps;
	struct lorenz_engine *engine;
	u8 one_at_a_time[QUEUED_SECTORS * SECTOR_SIZE];
};

static void encrypt_sectors(const struct cell *cell)
{
	const struct queue *queue = cell->context;
	struct lorenz_stream *stream = new_stream(queue->engine, queue->variant,
						  zero_iv);
	struct lorenz_lane lanes[QUEUED_SECTORS];

	for (size_t i = 0; i < QUEUED_SECTORS; i++) {
		u8 iv[LORENZ_IV_SIZE] = { i };

		lorenz_lane_init(&lanes[i], stream, iv);
		lanes[i].src = plaintext + i * cell->measured;
		lanes[i].dst = output + i * cell->measured;
		lanes[i].len = cell->measured;
	}
	check(lorenz_run_lanes(queue->engine, lanes, QUEUED_SECTORS,
			       queue->steps));
	lorenz_stream_free(stream);
}

static double sample_sectors(const struct cell *cell, double seconds)
{
	const struct queue *queue = cell->context;
	size_t size = QUEUED_SECTORS * cell->measured;
	double calls;

	memset(output, 0, size);
	calls = repeat(encrypt_sectors, cell, seconds);
	if (memcmp(output, queue->one_at_a_time, size) != 0)
		errx(1, "wrong output from %s", cell->name);
	return calls * size;
}

static void add_queue(struct bench *bench, struct lorenz_engine *engine,
		      const char *name, const char *variant, size_t measured)
{
	struct queue *queue = malloc(sizeof(*queue));
	struct lorenz_variant parsed;

	if (!queue)
		errx(1, "out of memory");
	check(lorenz_variant_parse(&parsed, variant));
	queue->variant = variant;
	queue->steps = parsed.steps;
	queue->engine = engine;
	for (size_t i = 0; i < QUEUED_SECTORS; i++) {
		u8 iv[LORENZ_IV_SIZE] = { i };
		struct lorenz_stream *stream = new_stream(engine, variant, iv);

		check(lorenz_stream_update(stream,
					   queue->one_at_a_time + i * measured,
					   plaintext + i * measured, measured));
		lorenz_stream_free(stream);
	}
	add_cell(bench, (struct cell){ .name = name,
				       .backend = lorenz_engine_device(engine),
				       .size = SECTOR_SIZE,
				       .measured = measured,
				       .sample = sample_sectors,
				       .context = queue });
}

static void add_backend(struct bench *bench, const char *backend, bool best)
{
	struct lorenz_engine *one = open_backend(backend, 1);
	struct lorenz_engine *all = open_backend(backend, bench->cores);

	for (size_t i = 0; i < LZ_KAT_COUNT; i++) {
		const char *variant = lz_kats[i].name;

		add_sizes(bench, variant, one, 1);
		if (best && bench->cores > 2 && lz_kats[i].mode == LZ_SEGMENTED)
			add_sizes(bench, variant, open_backend(backend, 2), 2);
		if (bench->cores > 1)
			add_sizes(bench, variant, all, bench->cores);
	}
	if (!best)
		return;
	add_cell(bench, (struct cell){ .name = DECRYPTING,
				       .backend = backend,
				       .size = 4 * KIB,
				       .sample = sample_decrypting,
				       .context = one });
	add_queue(bench, one, SECTORS, "lorenz", SECTOR_SIZE / 16);
	add_queue(bench, one, FAST_SECTORS, "lorenz16", SECTOR_SIZE);
}

void add_lorenz_cells(struct bench *bench)
{
	for (unsigned int i = 0; lorenz_cpu_backend(i); i++)
		add_backend(bench, lorenz_cpu_backend(i), !i);
}
