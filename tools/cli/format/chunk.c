// SPDX-License-Identifier: GPL-2.0-only
/* Authenticates a container's chunks and its end, and explains what is wrong. */
#include <endian.h>
#include <inttypes.h>
#include <sodium.h>
#include <string.h>

#include "format.h"

void frame_seal(struct frame *frame, const struct container_keys *keys,
		uint64_t index, const uint8_t *ciphertext, uint32_t size)
{
	const uint32_t place[] = { htole32((uint32_t)index),
				   htole32(index >> 32), htole32(size) };
	uint8_t key[crypto_onetimeauth_poly1305_KEYBYTES];

	crypto_generichash_blake2b(key, sizeof(key), (const uint8_t *)place,
				   sizeof(place), keys->chunks,
				   sizeof(keys->chunks));
	frame->size = htole32(size);
	crypto_onetimeauth_poly1305(frame->tag, ciphertext, size, key);
	sodium_memzero(key, sizeof(key));
}

enum chunk_fault chunk_verify(const struct frame *frame,
			      const struct container_keys *keys, uint64_t index,
			      const uint8_t *ciphertext, size_t chunk_size,
			      size_t available)
{
	struct frame expected;
	uint32_t size;
	bool matches;

	if (available < sizeof(*frame))
		return CHUNK_TRUNCATED;
	size = le32toh(frame->size);
	if (size > chunk_size)
		return CHUNK_DAMAGED;
	if (available < sizeof(*frame) + size)
		return CHUNK_TRUNCATED;

	frame_seal(&expected, keys, index, ciphertext, size);
	matches = !crypto_verify_16(frame->tag, expected.tag);
	sodium_memzero(&expected, sizeof(expected));
	return matches ? CHUNK_GOOD : CHUNK_DAMAGED;
}

enum chunk_fault trailer_verify(const uint8_t *trailer, size_t size)
{
	if (!size)
		return CHUNK_GOOD;
	if ((size == 1 && *trailer == '\n') ||
	    (size == 2 && !memcmp(trailer, "\r\n", 2)))
		return CHUNK_LINE_END;
	return CHUNK_TRAILING;
}

enum status chunk_explain(enum chunk_fault fault, uint64_t index,
			  size_t chunk_size, const char *name)
{
	static const char *const descriptions[] = {
		[CHUNK_TRUNCATED] = "is truncated: it ends in",
		[CHUNK_DAMAGED] = "is damaged: authentication fails in",
		[CHUNK_TRAILING] = "has trailing bytes after",
	};

	if (fault == CHUNK_LINE_END)
		report("warning: a line end was appended to %s; all before it is intact",
		       name);
	if (fault <= CHUNK_LINE_END)
		return STATUS_OK;
	return fail(STATUS_DAMAGED,
		    "%s %s chunk %" PRIu64 ", which begins at byte %" PRIu64,
		    name, descriptions[fault], index,
		    sizeof(struct header) +
			    index * (sizeof(struct frame) + chunk_size));
}
