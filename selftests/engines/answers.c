// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: answers ENGINE [VECTORS]. A GPU engine's results, on any driver.
 * Without the vectors it runs only a few small calls, for a slow simulator.
 */
#include <fenv.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "job.h"
#include "ktap.h"
#include "vector-file.h"

#define THREADS 3
#define OPENERS 4

static bool crypt_vector(struct lorenz_engine *engine,
			 const struct vector *vector,
			 enum lorenz_direction direction, uint8_t *dst,
			 const uint8_t *src)
{
	uint8_t iv[LORENZ_IV_SIZE];
	struct lorenz_stream *stream;
	bool passed;

	if (lorenz_stream_new(&stream, engine, vector->name, direction,
			      vector->key, vector->key_size, vector->iv))
		return false;
	passed = !lorenz_stream_update(stream, dst, src, vector->size) &&
		 !lorenz_stream_iv(stream, iv) &&
		 !memcmp(iv, vector->iv_after, sizeof(iv));
	lorenz_stream_free(stream);
	return passed;
}

static bool check_vector(const struct vector *vector, void *engine)
{
	uint8_t *text = must_have(malloc(vector->size));
	bool passed = crypt_vector(engine, vector, LORENZ_ENCRYPT, text,
				   vector->plaintext) &&
		      is_ciphertext_of(vector, text) &&
		      crypt_vector(engine, vector, LORENZ_DECRYPT, text,
				   text) &&
		      !memcmp(text, vector->plaintext, vector->size);

	free(text);
	return passed;
}

static void test_shape(struct lorenz_engine *engine, struct shape shape)
{
	ktap_test(job_passes(engine, shape),
		  "%zu lanes of %zu to %zu bytes at %u steps", shape.lanes,
		  shape.shortest, shape.longest, shape.steps);
}

static void test_shapes(struct lorenz_engine *engine)
{
	size_t width = lorenz_engine_width(engine);
	const struct shape shapes[] = {
		/* Around a tile, a stream, and all the streams. */
		{ 1, 1, 1, 8 },
		{ 31, 0, 17, 9 },
		{ 32, 8, 8, 10 },
		{ 33, 7, 9, 11 },
		{ 64, 0, 30, 16 },
		{ 65, 0, 30, 16 },
		{ 257, 0, 30, 16 },
		{ 4 * width, 1, 9, 8 },
		{ 9 * width + 1, 0, 20, 8 },
		{ 70, 0, 0, 8 },
		/* Some outlast their batch, and new ones join them. */
		{ 4 * width + 40, 500, 520, 8 },
		{ 5, 0, 9000, 8 },
		/* Launches that end within a word, and many of them. */
		{ 3, 20, 30, 5000 },
		{ 1, 66, 66, 24577 },
		{ 2, 2, 2, LORENZ_MAX_STEPS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
		test_shape(engine, shapes[i]);
}

static bool ignores_rounding_mode(struct lorenz_engine *engine)
{
	struct job *job = job_new((struct shape){ 5, 20, 20, 100 });
	bool passed = !fesetround(FE_UPWARD) && !job_run(job, engine) &&
		      fegetround() == FE_UPWARD;

	fesetround(FE_TONEAREST);
	job_free(job);
	return passed;
}

struct worker {
	pthread_t thread;
	struct lorenz_engine *engine;
	struct job *job;
	int err;
};

static void *work(void *arg)
{
	struct worker *worker = arg;

	for (int i = 0; i < 5 && !worker->err; i++)
		worker->err = job_run(worker->job, worker->engine);
	return NULL;
}

/* Two threads share an engine, and a third has one of its own. */
static bool serves_threads(struct lorenz_engine *engine, const char *name)
{
	struct lorenz_engine *second = must_open(name);
	struct worker workers[THREADS];
	bool passed = true;

	for (int i = 0; i < THREADS; i++) {
		workers[i] = (struct worker){
			.engine = i ? engine : second,
			.job = job_new((struct shape){ 130, 0, 20, 8 }),
		};
		if (pthread_create(&workers[i].thread, NULL, work, &workers[i]))
			abort();
	}
	for (int i = 0; i < THREADS; i++) {
		pthread_join(workers[i].thread, NULL);
		passed &= !workers[i].err;
		job_free(workers[i].job);
	}
	lorenz_engine_close(second);
	return passed && job_passes(engine, (struct shape){ 3, 1, 9, 8 });
}

static void *open_and_close(void *name)
{
	lorenz_engine_close(must_open(name));
	return NULL;
}

/*
 * This test comes first, as drivers are at their most fragile while they start.
 */
static void open_at_once(char *name)
{
	pthread_t threads[OPENERS];

	for (int i = 0; i < OPENERS; i++) {
		if (pthread_create(&threads[i], NULL, open_and_close, name))
			abort();
	}
	for (int i = 0; i < OPENERS; i++)
		pthread_join(threads[i], NULL);
}

int main(int argc, char **argv)
{
	struct lorenz_engine *engine;

	if (argc > 2)
		open_at_once(argv[1]);
	engine = must_open(argc > 1 ? argv[1] : "");
	ktap_note("on %s", lorenz_engine_device(engine));
	if (argc == 2) {
		/* Three tiles to a batch; and two launches, split in a word. */
		test_shape(engine, (struct shape){ 300, 0, 9, 8 });
		test_shape(engine, (struct shape){ 2, 4, 4, 8192 });
	} else {
		ktap_test(check_vector_file(argv[2], check_vector, engine),
			  "every vector, both ways");
		test_shapes(engine);
		ktap_test(ignores_rounding_mode(engine),
			  "another rounding mode");
		ktap_test(serves_threads(engine, argv[1]),
			  "several threads and engines");
	}
	lorenz_engine_close(engine);
	return ktap_finish();
}
