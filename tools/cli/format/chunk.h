/* SPDX-License-Identifier: GPL-2.0-only */
/* The container's chunks: their tags, and what can be wrong with them. */
#ifndef FORMAT_CHUNK_H
#define FORMAT_CHUNK_H

#include "container.h"

/* Of the bytes after the last chunk, trailer_verify() looks at no more. */
#define MAX_TRAILER_SIZE 2

enum chunk_fault {
	CHUNK_GOOD,
	CHUNK_LINE_END, /* good too, but a line end was appended to it */
	CHUNK_TRUNCATED,
	CHUNK_DAMAGED,
	CHUNK_TRAILING,
};

void frame_seal(struct frame *frame, const struct container_keys *keys,
		uint64_t index, const uint8_t *ciphertext, uint32_t size);

/* @available counts the bytes that there are, from the frame's first on. */
enum chunk_fault chunk_verify(const struct frame *frame,
			      const struct container_keys *keys, uint64_t index,
			      const uint8_t *ciphertext, size_t chunk_size,
			      size_t available);

/* Judges the @size bytes that follow the last chunk. */
enum chunk_fault trailer_verify(const uint8_t *trailer, size_t size);

/* Reports a fault in @name. The first two give STATUS_OK. */
enum status chunk_explain(enum chunk_fault fault, uint64_t index,
			  size_t chunk_size, const char *name);

#endif
