/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A run of chunks. Their bytes lie together, for the cipher's sake, and their
 * frames apart; reading and writing interleave the two.
 */
#ifndef CLI_BATCH_H
#define CLI_BATCH_H

#include "format/chunk.h"
#include "job.h"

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

/* On a zeroed batch. Call batch_free() even if this fails. */
bool batch_allocate(struct batch *batch, const struct job *job, size_t room);
void batch_free(struct batch *batch, const struct job *job);

/* The steps, in order. The cipher runs between verifying and sealing. */
void batch_read(struct batch *batch, const struct job *job, uint64_t first,
		int cancel_fd);
void batch_verify(struct batch *batch, const struct job *job);
void batch_seal(struct batch *batch, const struct job *job);

/* Writes the good bytes, and then reports the fault, if there is one. */
enum status batch_write(struct batch *batch, const struct job *job);

#endif
