// SPDX-License-Identifier: GPL-2.0-only
/* The header, and the keys that follow from it. */
#include <endian.h>
#include <sodium.h>
#include <string.h>

#include "channel.h"
#include "container.h"

#define DEFAULT_ARGON2_PASSES 3
#define DEFAULT_ARGON2_KIB (256 << 10)

_Static_assert(sizeof(struct header) == 128 && sizeof(struct frame) == 20,
	       "stored structures have no padding");

static const uint8_t magic[8] = { 0x89, 'L', 'O', 'R', 'E', 'N', 'Z', '\n' };

static void set_identity(struct header *header)
{
	memcpy(header->magic, magic, sizeof(magic));
	header->version = htole16(CONTAINER_VERSION);
}

static void set_checksum(struct header *header)
{
	crypto_generichash_blake2b(header->checksum, sizeof(header->checksum),
				   (uint8_t *)header,
				   offsetof(struct header, checksum), NULL, 0);
}

void header_init(struct header *header, const struct lorenz_variant *variant,
		 enum key_kind key_kind)
{
	*header = (struct header){
		.segmented = variant->segmented,
		.key_kind = key_kind,
		.steps = htole32(variant->steps),
		.chunk_size = htole32(DEFAULT_CHUNK_SIZE),
	};
	set_identity(header);
	if (key_kind == KEY_PASSWORD) {
		header->argon2_passes = htole32(DEFAULT_ARGON2_PASSES);
		header->argon2_kib = htole32(DEFAULT_ARGON2_KIB);
	}
	randombytes_buf(header->salt, sizeof(header->salt));
	randombytes_buf(header->nonce, sizeof(header->nonce));
}

void header_seal(struct header *header, const struct container_keys *keys)
{
	memcpy(header->tag, keys->header_tag, sizeof(header->tag));
	set_checksum(header);
}

bool header_matches(const struct header *header,
		    const struct container_keys *keys)
{
	return !crypto_verify_32(header->tag, keys->header_tag);
}

/* Pads a short @start with zeros. */
static struct header header_from(const void *start, size_t size)
{
	struct header header = { 0 };

	memcpy(&header, start, size < sizeof(header) ? size : sizeof(header));
	return header;
}

/*
 * The checksum is taken as if the magic and the version were ours. If it then
 * holds, a difference in those is damage, not another format.
 */
bool header_checksum_holds(const struct header *header)
{
	struct header ours = *header;

	set_identity(&ours);
	set_checksum(&ours);
	return !memcmp(ours.checksum, header->checksum, sizeof(ours.checksum));
}

static bool has_magic(const struct header *header, size_t size)
{
	return !memcmp(header->magic, magic,
		       size < sizeof(magic) ? size : sizeof(magic));
}

bool header_is_binary(const void *start, size_t size)
{
	struct header header = header_from(start, size);

	return has_magic(&header, size) || header_checksum_holds(&header) ||
	       channel_damage(&header, sizeof(header));
}

static enum status check_intact(const struct header *header, size_t size,
				const char *name)
{
	bool summed = header_checksum_holds(header);
	bool named = has_magic(header, size);
	bool current = le16toh(header->version) == CONTAINER_VERSION;
	const char *damage = channel_damage(header, sizeof(*header));

	if (!size)
		return fail(STATUS_UNSUPPORTED,
			    "%s is empty, not a lorenz container", name);
	/* Of the channels, only a change to CR can leave the checksum right. */
	if (!named && damage && (!summed || header->magic[7] == '\r'))
		return fail(summed ? STATUS_DAMAGED : STATUS_UNSUPPORTED,
			    "%s %s", name, damage);
	if (named && !summed && !current &&
	    size >= offsetof(struct header, segmented))
		return fail(
			STATUS_UNSUPPORTED,
			"%s has container version %u; it needs a newer lorenz",
			name, le16toh(header->version));
	if (size < sizeof(*header))
		return fail(STATUS_DAMAGED, "%s is truncated in its header",
			    name);
	if (!named || !summed || !current)
		return fail(STATUS_DAMAGED, "%s has a damaged header", name);
	return STATUS_OK;
}

static enum status check_limits(const struct header *header, const char *name)
{
	bool password = header->key_kind == KEY_PASSWORD;
	const struct {
		const char *what;
		uint32_t value, least, most;
	} fields[] = {
		{ "steps a byte", le32toh(header->steps), LORENZ_MIN_STEPS,
		  LORENZ_MAX_STEPS },
		{ "bytes a chunk", le32toh(header->chunk_size),
		  LORENZ_SEGMENT_SIZE, MAX_CHUNK_SIZE },
		{ "Argon2 passes", le32toh(header->argon2_passes), password,
		  password ? MAX_ARGON2_PASSES : 0 },
		{ "KiB of memory for Argon2", le32toh(header->argon2_kib),
		  password ? MIN_ARGON2_KIB : 0,
		  password ? MAX_ARGON2_KIB : 0 },
	};

	if (header->features || header->segmented > 1 ||
	    header->key_kind > KEY_PASSWORD)
		return fail(
			STATUS_UNSUPPORTED,
			"%s uses an unknown feature; it needs a newer lorenz",
			name);
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		if (fields[i].value < fields[i].least ||
		    fields[i].value > fields[i].most)
			return fail(
				STATUS_UNSUPPORTED,
				"%s asks for %u %s; the limits are %u to %u",
				name, fields[i].value, fields[i].what,
				fields[i].least, fields[i].most);
	if (le32toh(header->chunk_size) % LORENZ_SEGMENT_SIZE)
		return fail(STATUS_UNSUPPORTED,
			    "%s has a chunk size that is not a multiple of %d",
			    name, LORENZ_SEGMENT_SIZE);
	return STATUS_OK;
}

enum status header_check(struct header *header, const void *start, size_t size,
			 const char *name)
{
	enum status status;

	*header = header_from(start, size);
	status = check_intact(header, size, name);
	return status ? status : check_limits(header, name);
}

struct lorenz_variant header_variant(const struct header *header)
{
	return (struct lorenz_variant){ .steps = le32toh(header->steps),
					.segmented = header->segmented };
}

uint64_t header_plaintext_size(const struct header *header, uint64_t stored)
{
	uint64_t record = sizeof(struct frame) + le32toh(header->chunk_size);

	if (stored == SIZE_UNKNOWN || stored % record < sizeof(struct frame))
		return SIZE_UNKNOWN;
	return stored - (stored / record + 1) * sizeof(struct frame);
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

/* The header's checksum has ruled out accidental damage. */
enum status explain_mismatch(const struct header *header, const char *name)
{
	return fail(STATUS_WRONG_KEY, "wrong %s for %s",
		    header->key_kind == KEY_FILE ? "key" : "password", name);
}

enum status header_check_kind(const struct header *header, enum key_kind given,
			      const char *name)
{
	if (header->key_kind == given)
		return STATUS_OK;
	return fail(
		STATUS_WRONG_KEY, "%s was encrypted with %s", name,
		given == KEY_PASSWORD ?
			"a key file; give --key-file" :
			"a password; give --password-file, or neither option to be asked");
}
