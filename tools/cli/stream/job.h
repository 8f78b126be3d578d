/* SPDX-License-Identifier: GPL-2.0-only */
/* One message to encrypt, to decrypt or both, once its keys are known. */
#ifndef CLI_JOB_H
#define CLI_JOB_H

#include <endian.h>

#include "io/input.h"
#include "io/writer.h"

/* Changing the key takes two: out of the old cipher and into the new. */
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
	/* For the tags of the input and of the output; NULL if it has none. */
	const struct container_keys *read_keys, *write_keys;
	size_t chunk_size;
	struct input *input;
	struct writer *writer;
	struct progress *progress; /* may be NULL */
};

/* Adds the pass that reads or writes a container's chunks. */
static inline void job_add_container(struct job *job,
				     const struct header *header,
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

/* Of two passes, a sequential one sets the pace, or else the longer. */
static inline bool variant_is_slower(struct lorenz_variant a,
				     struct lorenz_variant b)
{
	return a.segmented == b.segmented ? a.steps > b.steps : b.segmented;
}

static inline struct lorenz_variant job_slowest_variant(const struct job *job)
{
	struct lorenz_variant first = job->passes[0].variant;
	struct lorenz_variant last = job->passes[job->pass_count - 1].variant;

	return variant_is_slower(last, first) ? last : first;
}

#endif
