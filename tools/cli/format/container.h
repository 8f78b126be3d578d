/* SPDX-License-Identifier: GPL-2.0-only */
/* The container's layout, header and keys: Documentation/container.rst. */
#ifndef FORMAT_CONTAINER_H
#define FORMAT_CONTAINER_H

#include "lorenz.h"
#include "status.h"

#define SIZE_UNKNOWN UINT64_MAX

#define CONTAINER_VERSION 1
#define CONTAINER_KEY_SIZE 32

#define DEFAULT_CHUNK_SIZE (64 << 10)
#define MAX_CHUNK_SIZE (1 << 20)
#define MAX_ARGON2_PASSES 16
#define MIN_ARGON2_KIB 8
#define MAX_ARGON2_KIB (1 << 20)

enum key_kind {
	KEY_FILE = 0,
	KEY_PASSWORD = 1,
};

/* As stored: numbers are little-endian. */
struct header {
	uint8_t magic[8];
	uint16_t version;
	uint8_t segmented;
	uint8_t key_kind;
	uint32_t features;
	uint32_t steps;
	uint32_t chunk_size;
	uint32_t argon2_passes;
	uint32_t argon2_kib;
	uint8_t salt[16];
	uint8_t nonce[LORENZ_IV_SIZE];
	uint8_t tag[32];
	uint8_t checksum[16];
};

/* As stored, before each chunk's ciphertext. A short chunk is the last. */
struct frame {
	uint32_t size;
	uint8_t tag[16];
};

struct container_keys {
	uint8_t cipher[CONTAINER_KEY_SIZE];
	uint8_t chunks[CONTAINER_KEY_SIZE];
	uint8_t header_tag[CONTAINER_KEY_SIZE];
};

/* With a fresh salt and nonce. header_seal() completes it. */
void header_init(struct header *header, const struct lorenz_variant *variant,
		 enum key_kind key_kind);
void header_seal(struct header *header, const struct container_keys *keys);

/*
 * From a file's first @size bytes, a header's worth if it has so many: whether
 * it is for header_check() to judge. If not, it is armor or nothing of ours.
 */
bool header_is_binary(const void *start, size_t size);
bool header_checksum_holds(const struct header *header);

/* Fills @header from @start, and checks all that can be without the key. */
enum status header_check(struct header *header, const void *start, size_t size,
			 const char *name);
bool header_matches(const struct header *header,
		    const struct container_keys *keys);

struct lorenz_variant header_variant(const struct header *header);

/* What @stored bytes after the header hold; SIZE_UNKNOWN if none could. */
uint64_t header_plaintext_size(const struct header *header, uint64_t stored);

enum status container_derive_keys(struct container_keys *keys,
				  const struct header *header,
				  const uint8_t *secret, size_t size);

/* Both report with STATUS_WRONG_KEY. The first is for header_matches(). */
enum status explain_mismatch(const struct header *header, const char *name);
enum status header_check_kind(const struct header *header, enum key_kind given,
			      const char *name);

#endif
