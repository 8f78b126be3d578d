// SPDX-License-Identifier: GPL-2.0-only
/* Reading, verifying, sealing and writing a run of chunks. */
#include <endian.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "stream.h"

#define DATA_ALIGNMENT 512

static uint8_t *chunk_data(const struct batch *batch, const struct job *job,
			   size_t chunk)
{
	return batch->data + chunk * job->chunk_size;
}

bool batch_allocate(struct batch *batch, const struct job *job, size_t room)
{
	batch->room = room;
	batch->data = aligned_alloc(DATA_ALIGNMENT, room * job->chunk_size);
	batch->frames = calloc(room + 1, sizeof(*batch->frames));
	batch->iov = calloc(2 * room, sizeof(*batch->iov));
	return batch->data && batch->frames && batch->iov;
}

void batch_free(struct batch *batch, const struct job *job)
{
	if (batch->data)
		sodium_memzero(batch->data, batch->room * job->chunk_size);
	free(batch->data);
	free(batch->frames);
	free(batch->iov);
}

/* Counts the chunks in @size bytes. The last one is short, or even empty. */
static size_t count_chunks(const struct batch *batch, const struct job *job,
			   size_t size)
{
	return MIN(size / job->chunk_size + 1, batch->room);
}

static size_t chunk_length(const struct job *job, size_t size, size_t chunk)
{
	return MIN(size - chunk * job->chunk_size, job->chunk_size);
}

/* Points the vector at @size bytes of data, and returns its length. */
static size_t lay_out(struct batch *batch, const struct job *job, size_t size,
		      bool framed)
{
	size_t chunks = count_chunks(batch, job, size);
	struct iovec *iov = batch->iov;

	if (!framed) {
		*iov = (struct iovec){ batch->data, size };
		return 1;
	}
	for (size_t i = 0; i < chunks; i++) {
		*iov++ = (struct iovec){ &batch->frames[i],
					 sizeof(struct frame) };
		*iov++ = (struct iovec){ chunk_data(batch, job, i),
					 chunk_length(job, size, i) };
	}
	return 2 * chunks;
}

static size_t stored_chunk_size(const struct job *job)
{
	return job->chunk_size + (job->read_keys ? sizeof(struct frame) : 0);
}

/*
 * If the last chunk and what trails it fill the batch exactly, the input may
 * yet end there. The spare frame takes enough to tell.
 */
static ssize_t read_past_end(struct batch *batch, const struct job *job,
			     int cancel_fd)
{
	struct iovec spare = { &batch->frames[batch->room],
			       MAX_TRAILER_SIZE + 1 };

	if (le32toh(batch->frames[batch->room - 1].size) >= job->chunk_size)
		return 0;
	batch->last = true;
	return input_readv(job->input, &spare, 1, cancel_fd);
}

void batch_read(struct batch *batch, const struct job *job, uint64_t first,
		int cancel_fd)
{
	size_t count = lay_out(batch, job, batch->room * job->chunk_size,
			       job->read_keys);
	ssize_t size = input_readv(job->input, batch->iov, count, cancel_fd);

	batch->last = size < (ssize_t)(batch->room * stored_chunk_size(job));
	if (!batch->last && job->read_keys) {
		ssize_t more = read_past_end(batch, job, cancel_fd);

		size = more < 0 ? more : size + more;
	}
	batch->read_errno = size < 0 ? errno : 0;
	batch->first = first;
	batch->size = size < 0 ? 0 : size;
	batch->fault = CHUNK_GOOD;
	batch->bad_armor = batch->last && !input_complete(job->input);
}

/* Bytes after a short chunk were read into its room, and then the next frame. */
static enum chunk_fault verify_trailer(const struct batch *batch,
				       const struct job *job, size_t chunk,
				       size_t size, size_t trailing)
{
	size_t near = MIN(job->chunk_size - size, MAX_TRAILER_SIZE);
	uint8_t trailer[MAX_TRAILER_SIZE];

	memcpy(trailer, chunk_data(batch, job, chunk) + size, near);
	memcpy(trailer + near, &batch->frames[chunk + 1],
	       sizeof(trailer) - near);
	return trailer_verify(trailer, trailing);
}

static bool is_good(const struct batch *batch)
{
	return batch->fault <= CHUNK_LINE_END;
}

void batch_verify(struct batch *batch, const struct job *job)
{
	size_t available = batch->size;

	if (!job->read_keys || batch->read_errno)
		return;
	batch->size = 0;
	for (size_t i = 0; i < batch->room; i++) {
		size_t size = le32toh(batch->frames[i].size);

		batch->fault = chunk_verify(&batch->frames[i], job->read_keys,
					    batch->first + i,
					    chunk_data(batch, job, i),
					    job->chunk_size, available);
		if (batch->fault)
			break;
		available -= sizeof(struct frame) + size;
		if (size < job->chunk_size)
			batch->fault = verify_trailer(batch, job, i, size,
						      available);
		if (is_good(batch))
			batch->size += size;
		if (size < job->chunk_size)
			break;
	}
}

static bool has_failed(const struct batch *batch)
{
	return batch->read_errno || batch->bad_armor || !is_good(batch);
}

void batch_seal(struct batch *batch, const struct job *job)
{
	if (!job->write_keys || has_failed(batch))
		return;
	for (size_t i = 0; i < count_chunks(batch, job, batch->size); i++)
		frame_seal(&batch->frames[i], job->write_keys, batch->first + i,
			   chunk_data(batch, job, i),
			   chunk_length(job, batch->size, i));
}

static enum status explain(const struct batch *batch, const struct job *job)
{
	const char *name = job->input->file.name;

	if (batch->read_errno) {
		errno = batch->read_errno;
		return fail_errno("read", name);
	}
	/* Bad armor cuts the container short; other faults came before it. */
	if (batch->bad_armor &&
	    (is_good(batch) || batch->fault == CHUNK_TRUNCATED))
		return input_check(job->input);
	return chunk_explain(batch->fault,
			     batch->first + batch->size / job->chunk_size,
			     job->chunk_size, name);
}

enum status batch_write(struct batch *batch, const struct job *job)
{
	enum status status = STATUS_OK;

	/*
	 * A failed batch is not sealed or written, because its short chunk would
	 * make the new container look complete.
	 */
	if (!job->write_keys || !has_failed(batch))
		status = writer_writev(job->writer, batch->iov,
				       lay_out(batch, job, batch->size,
					       job->write_keys));
	return status ? status : explain(batch, job);
}
