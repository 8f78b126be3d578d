// SPDX-License-Identifier: GPL-2.0-only
/* Makes random lanes, and compares an engine's results with the CPU's. */
#include <stdlib.h>
#include <string.h>

#include "job.h"
#include "ktap.h"

/* Lanes, and one buffer with all their input and output, and gaps between. */
struct image {
	struct lorenz_lane *lanes;
	uint8_t *text;
};

struct job {
	struct shape shape;
	size_t size;
	/* Lanes always point into the live text. */
	struct image live, before, after;
};

void *must_have(void *allocated)
{
	if (!allocated)
		abort();
	return allocated;
}

struct lorenz_engine *must_open(const char *name)
{
	struct lorenz_engine *engine;

	if (lorenz_engine_open(&engine, name, 1)) {
		ktap_test(false, "open %s: %s", name, lorenz_error());
		exit(ktap_finish());
	}
	return engine;
}

static void image_init(struct image *image, const struct job *job)
{
	image->lanes =
		must_have(calloc(job->shape.lanes, sizeof(*image->lanes)));
	image->text = must_have(malloc(job->size));
}

static void image_copy(struct image *to, const struct image *from,
		       const struct job *job)
{
	memcpy(to->lanes, from->lanes, job->shape.lanes * sizeof(*to->lanes));
	memcpy(to->text, from->text, job->size);
}

static void random_start(struct lorenz_lane *lane, struct lorenz_engine *cpu)
{
	uint8_t key[20], iv[LORENZ_IV_SIZE];
	struct lorenz_stream *stream;

	test_random_fill(key, sizeof(key));
	test_random_fill(iv, sizeof(iv));
	if (lorenz_stream_new(&stream, cpu, "plorenz16",
			      test_random_below(2) ? LORENZ_DECRYPT :
						     LORENZ_ENCRYPT,
			      key, 1 + test_random_below(sizeof(key)), iv))
		abort();
	lorenz_lane_init(lane, stream, iv);
	lorenz_stream_free(stream);
}

struct job *job_new(struct shape shape)
{
	struct job *job = must_have(malloc(sizeof(*job)));
	struct lorenz_engine *cpu = must_open("cpu");
	size_t room = shape.longest + 1;

	job->shape = shape;
	job->size = 2 * room * shape.lanes;
	image_init(&job->live, job);
	image_init(&job->before, job);
	image_init(&job->after, job);

	test_random_fill(job->live.text, job->size);
	for (size_t i = 0; i < shape.lanes; i++) {
		struct lorenz_lane *lane = &job->live.lanes[i];

		random_start(lane, cpu);
		lane->len = shape.shortest +
			    test_random_below(room - shape.shortest);
		lane->dst = job->live.text + 2 * room * i;
		lane->src = lane->dst + test_random_below(2) * room;
	}
	image_copy(&job->before, &job->live, job);
	if (lorenz_run_lanes(cpu, job->live.lanes, shape.lanes, shape.steps))
		abort();
	image_copy(&job->after, &job->live, job);
	lorenz_engine_close(cpu);
	return job;
}

void job_free(struct job *job)
{
	struct image *images[] = { &job->live, &job->before, &job->after };

	for (int i = 0; i < 3; i++) {
		free(images[i]->lanes);
		free(images[i]->text);
	}
	free(job);
}

static bool same_lane(const struct lorenz_lane *a, const struct lorenz_lane *b)
{
	return !memcmp(a->state, b->state, sizeof(a->state)) &&
	       !memcmp(a->kick, b->kick, sizeof(a->kick)) && a->src == b->src &&
	       a->dst == b->dst && a->len == b->len;
}

int job_run(struct job *job, struct lorenz_engine *engine)
{
	int err;

	image_copy(&job->live, &job->before, job);
	err = lorenz_run_lanes(engine, job->live.lanes, job->shape.lanes,
			       job->shape.steps);
	if (err)
		return err;
	for (size_t i = 0; i < job->shape.lanes; i++) {
		if (!same_lane(&job->live.lanes[i], &job->after.lanes[i]))
			return JOB_WRONG;
	}
	return memcmp(job->live.text, job->after.text, job->size) ? JOB_WRONG :
								    0;
}

bool job_passes(struct lorenz_engine *engine, struct shape shape)
{
	struct job *job = job_new(shape);
	int err = job_run(job, engine);

	if (err)
		ktap_note("%s", err < 0 ? lorenz_error() : "wrong result");
	job_free(job);
	return !err;
}
