/* SPDX-License-Identifier: GPL-2.0-only */
/* Running one message through the cipher, on several threads. */
#ifndef CLI_STREAM_H
#define CLI_STREAM_H

#include "io/io.h"

/* job.c: one message to encrypt, to decrypt or both, and the engine for it. */

/* Changing the key takes two passes: out of the old cipher and into the new. */
#define MAX_PASSES 2

struct pass {
	enum lorenz_direction direction;
	struct lorenz_variant variant;
	const uint8_t *key, *iv;
	size_t key_size;
};

struct job {
	struct pass passes[MAX_PASSES];
	size_t pass_count;
	/* These keys are for the tags. A side that has no tags has NULL. */
	const struct container_keys *read_keys, *write_keys;
	size_t chunk_size;
	uint64_t size; /* of the plaintext, or SIZE_UNKNOWN */
	struct input *input;
	struct writer *writer;
	bool quiet;

	/* The workers take turns on this engine, or each opens its own by name. */
	struct lorenz_engine *engine;
	const char *engine_name;
	bool engine_shared;
	unsigned int workers;
};

/* Adds the pass that reads or writes a container. @keys may be filled later. */
void job_add_container(struct job *job, const struct header *header,
		       const struct container_keys *keys,
		       enum lorenz_direction direction);
struct lorenz_variant job_slowest_variant(const struct job *job);

/* Call this once the job has its passes. With @threads 0, it uses all cores. */
enum status job_open_engine(struct job *job, const char *name,
			    unsigned int threads);
void job_close_engine(struct job *job);

/* Tells whether a GPU has been caught giving wrong bytes. */
bool job_engine_caught(const struct job *job);

int pass_open_stream(struct lorenz_stream **stream,
		     struct lorenz_engine *engine, const struct pass *pass);

/*
 * batch.c: a run of chunks. Their bytes lie together, for the cipher's sake, and
 * their frames apart. Reading and writing interleave the two.
 */

struct batch {
	uint8_t *data;
	struct frame *frames; /* one more than room: see read_past_end() */
	struct iovec *iov;
	size_t room; /* in chunks */

	uint64_t first; /* the index of its first chunk */
	size_t size; /* as read; once verified, the good bytes in data */
	bool last;
	enum chunk_fault fault; /* what stands after those bytes */
	bool bad_armor; /* the input ended, and its armor did not end well */
	int read_errno; /* or 0 */
};

/* @batch begins zeroed. Call batch_free() even if this fails. */
bool batch_allocate(struct batch *batch, const struct job *job, size_t room);
void batch_free(struct batch *batch, const struct job *job);

/* These steps come in order. The cipher runs between verifying and sealing. */
void batch_read(struct batch *batch, const struct job *job, uint64_t first,
		int cancel_fd);
void batch_verify(struct batch *batch, const struct job *job);
void batch_seal(struct batch *batch, const struct job *job);

/* Writes the good bytes, and then reports the fault, if there is one. */
enum status batch_write(struct batch *batch, const struct job *job);

/* progress.c: the progress bar, and the forecast for the sequential variants. */

void progress_begin(const struct job *job);

/* Any thread may say that the cipher has done @size more bytes since @began. */
void progress_advance(size_t size, double began);

/* Takes the bar off the terminal. This is safe in a signal handler. */
void progress_erase(void);

/* pipeline.c */

/* The output, and the fault that is reported, do not depend on the threads. */
enum status pipeline_run(const struct job *job);

#endif
