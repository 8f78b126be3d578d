// SPDX-License-Identifier: GPL-2.0-only
/* From a key or a password to a container's keys, and its header's tag. */
#include <endian.h>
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
