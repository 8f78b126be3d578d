// SPDX-License-Identifier: GPL-2.0-only
/*
 * From a key or a password to a container's keys, and from those to the tags
 * that authenticate its header and its chunks.
 */
#include <endian.h>
#include <inttypes.h>
#include <sodium.h>
#include <string.h>

#include "format.h"

enum status password_too_long(const char *source)
{
	return fail(STATUS_USAGE,
		    "%s: the password is too long: the limit is %d bytes",
		    source, MAX_PASSWORD_SIZE);
}

/* An ambiguous text is refused, since a wrong guess would lock the user out. */
enum status password_check(const uint8_t *text, size_t *size,
			   const char *source)
{
	const uint8_t *byte = text, *end = text + *size;

	for (; byte < end && !is_line_end(*byte); byte++)
		if ((*byte < ' ' && *byte != '\t') || *byte == 0x7f)
			return fail(STATUS_USAGE,
				    "%s: the password has a control character",
				    source);
	*size = byte - text;

	for (; byte < end; byte++)
		if (!is_line_end(*byte) && !is_blank(*byte))
			return fail(
				STATUS_USAGE,
				"%s: there is more than one line; keep only the password",
				source);
	if (!*size)
		return fail(STATUS_USAGE, "%s: the password is empty", source);
	return *size > MAX_PASSWORD_SIZE ? password_too_long(source) :
					   STATUS_OK;
}

static enum status derive_master(uint8_t master[CONTAINER_KEY_SIZE],
				 const struct header *header,
				 const uint8_t *secret, size_t size)
{
	uint32_t kib = le32toh(header->argon2_kib);

	if (header->key_kind == KEY_FILE)
		crypto_generichash_blake2b(master, CONTAINER_KEY_SIZE, secret,
					   size, header->salt,
					   sizeof(header->salt));
	else if (crypto_pwhash(master, CONTAINER_KEY_SIZE, (const char *)secret,
			       size, header->salt,
			       le32toh(header->argon2_passes),
			       (size_t)kib << 10, crypto_pwhash_ALG_ARGON2ID13))
		return fail(STATUS_SYSTEM,
			    "out of memory: hashing the password takes %u MiB",
			    kib >> 10);
	return STATUS_OK;
}

/* Every key depends on every parameter, so each tag covers the header. */
static void derive(uint8_t key[CONTAINER_KEY_SIZE], const char label[6],
		   const uint8_t master[CONTAINER_KEY_SIZE],
		   const struct header *header)
{
	struct {
		char label[6];
		uint8_t parameters[offsetof(struct header, tag)];
	} message;

	memcpy(message.label, label, sizeof(message.label));
	memcpy(message.parameters, header, sizeof(message.parameters));
	crypto_generichash_blake2b(key, CONTAINER_KEY_SIZE, (uint8_t *)&message,
				   sizeof(message), master, CONTAINER_KEY_SIZE);
}

enum status container_derive_keys(struct container_keys *keys,
				  const struct header *header,
				  const uint8_t *secret, size_t size)
{
	uint8_t master[CONTAINER_KEY_SIZE];
	enum status status = derive_master(master, header, secret, size);

	if (status)
		return status;
	derive(keys->cipher, "cipher", master, header);
	derive(keys->chunks, "chunks", master, header);
	derive(keys->header_tag, "header", master, header);
	sodium_memzero(master, sizeof(master));
	return STATUS_OK;
}

enum status container_unlock(struct container_keys *keys,
			     const struct header *header, const uint8_t *secret,
			     size_t size)
{
	enum status status = container_derive_keys(keys, header, secret, size);

	if (!status && crypto_verify_32(header->tag, keys->header_tag))
		return STATUS_WRONG_KEY;
	return status;
}

/* The secret gets the blame, since the header's checksum has ruled out damage. */
enum status explain_mismatch(const struct header *header, const char *name)
{
	return fail(STATUS_WRONG_KEY, "wrong %s for %s",
		    header->key_kind == KEY_FILE ? "key" : "password", name);
}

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
