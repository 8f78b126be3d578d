// SPDX-License-Identifier: GPL-2.0-only
/* A job's passes through the cipher, and the engine that is to run them. */
#include <endian.h>
#include <sys/param.h>

#include "engine.h"
#include "stream.h"

/* Three workers keep a shared engine busy: one reads, one waits and one writes. */
#define SHARING_WORKERS 3

void job_add_container(struct job *job, const struct header *header,
		       const struct container_keys *keys,
		       enum lorenz_direction direction)
{
	job->passes[job->pass_count++] = (struct pass){
		.direction = direction,
		.variant = header_variant(header),
		.key = keys->cipher,
		.key_size = sizeof(keys->cipher),
		.iv = header->nonce,
	};
	if (direction == LORENZ_DECRYPT)
		job->read_keys = keys;
	else
		job->write_keys = keys;
	job->chunk_size = le32toh(header->chunk_size);
}

/* A sequential pass sets the pace, or else the one with more steps. */
struct lorenz_variant job_slowest_variant(const struct job *job)
{
	struct lorenz_variant first = job->passes[0].variant;
	struct lorenz_variant last = job->passes[job->pass_count - 1].variant;

	if (first.segmented != last.segmented)
		return first.segmented ? last : first;
	return last.steps > first.steps ? last : first;
}

int pass_open_stream(struct lorenz_stream **stream,
		     struct lorenz_engine *engine, const struct pass *pass)
{
	char name[LORENZ_NAME_SIZE];

	lorenz_variant_name(&pass->variant, name);
	return lorenz_stream_new(stream, engine, name, pass->direction,
				 pass->key, pass->key_size, pass->iv);
}

static void report_trouble(void *unused, const char *message)
{
	report("%s", message);
}

static int open_named(struct job *job, const char *name, unsigned int threads)
{
	int err = lorenz_engine_open(&job->engine, name, threads);

	job->engine_name = name;
	job->engine_shared = strncmp(name, "cpu", strlen("cpu")) != 0;
	if (!err)
		lorenz_engine_set_log(job->engine, report_trouble, NULL);
	return err;
}

/*
 * Keeps the auto engine only if it will use a GPU for this message. The batches
 * are sized once, so a message of unknown size stays on the CPU.
 */
static int open_auto(struct job *job, unsigned int threads)
{
	struct lorenz_variant variant = job_slowest_variant(job);

	if (variant.segmented && job->size != SIZE_UNKNOWN) {
		int err = open_named(job, "auto", threads);

		if (err || lz_auto_plan(job->engine, job->size, variant.steps))
			return err;
		job_close_engine(job);
	}
	return open_named(job, "cpu", 1);
}

/*
 * On the CPU each worker has a single-threaded engine of its own, not a share
 * in a threaded one: then reading, writing and the MAC scale with the cipher.
 */
enum status job_open_engine(struct job *job, const char *name,
			    unsigned int threads)
{
	int err = strcmp(name, "auto") ? open_named(job, name, 1) :
					 open_auto(job, threads);

	/* An engine may lack a variant, which is found out before any prompt. */
	for (size_t i = 0; i < job->pass_count && !err; i++) {
		struct lorenz_stream *stream;

		err = pass_open_stream(&stream, job->engine, &job->passes[i]);
		lorenz_stream_free(stream);
	}
	if (err)
		return fail(STATUS_ENGINE, "cannot use the %s engine: %s",
			    job->engine_name, lorenz_error());

	job->workers = threads ? threads : usable_cores();
	if (!job_slowest_variant(job).segmented)
		job->workers = 1;
	else if (job->engine_shared)
		job->workers = MIN(job->workers, SHARING_WORKERS);
	return STATUS_OK;
}

void job_close_engine(struct job *job)
{
	lorenz_engine_close(job->engine);
	job->engine = NULL;
}

bool job_engine_caught(const struct job *job)
{
	return job->engine->caught;
}
