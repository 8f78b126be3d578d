/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The container of Documentation/container.rst, and the way failures are told.
 *
 * This folder is the lowest layer. It works on memory alone, with no files,
 * threads, signals or terminal, so that the web page can run it too.
 */
#ifndef FORMAT_FORMAT_H
#define FORMAT_FORMAT_H

#include "lorenz.h"

/* This repeats basics.h, which cannot be used without an operating system. */
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* report.c */

/* These are the command's exit statuses. Scripts rely on the numbers. */
enum status {
	STATUS_OK = 0,
	STATUS_SYSTEM = 1,
	STATUS_USAGE = 2,
	STATUS_WRONG_KEY = 3,
	STATUS_DAMAGED = 4,
	STATUS_UNSUPPORTED = 5,
	STATUS_ENGINE = 6,
	STATUS_REFUSED = 7,
};

/* Until this is called, reports go nowhere. */
void report_through(void (*show)(const char *line));

/* Reports one line. Control characters, as in file names, are escaped. */
void report(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Reports a failure where it is found; callers only pass the status on. */
#define fail(status, ...) (report(__VA_ARGS__), (status))

/* Copies as much of @text as fits in @room, with controls written as \xNN. */
void escape_controls(char *line, size_t room, const char *text);

/* header.c */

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

/* This is the header as it is stored. Its numbers are little-endian. */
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

/* A frame is stored before each chunk's ciphertext. A short chunk is the last. */
struct frame {
	uint32_t size;
	uint8_t tag[16];
};

struct container_keys {
	uint8_t cipher[CONTAINER_KEY_SIZE];
	uint8_t chunks[CONTAINER_KEY_SIZE];
	uint8_t header_tag[CONTAINER_KEY_SIZE];
};

/* Makes a header with a fresh salt and nonce. header_seal() completes it. */
void header_init(struct header *header, const struct lorenz_variant *variant,
		 enum key_kind key_kind);
void header_seal(struct header *header, const struct container_keys *keys);

/*
 * Tells from a file's first @size bytes, a header's worth if it has so many,
 * whether header_check() should judge it. If not, it is armor or not ours.
 */
bool header_is_binary(const void *start, size_t size);
bool header_checksum_holds(const struct header *header);

/* Fills @header from @start, and checks all that can be without the key. */
enum status header_check(struct header *header, const void *start, size_t size,
			 const char *name);

struct lorenz_variant header_variant(const struct header *header);

/*
 * Returns the plaintext in @stored bytes of chunks, or SIZE_UNKNOWN if none
 * fits.
 */
uint64_t header_plaintext_size(const struct header *header, uint64_t stored);

/* keys.c */

#define MAX_PASSWORD_SIZE 1024

static inline bool is_line_end(uint8_t byte)
{
	return byte == '\n' || byte == '\r';
}

static inline bool is_blank(uint8_t byte)
{
	return byte == ' ' || byte == '\t';
}

/* A password is one line. This shortens *@size to that line, or refuses @text. */
enum status password_check(const uint8_t *text, size_t *size,
			   const char *source);
enum status password_too_long(const char *source);

enum status container_derive_keys(struct container_keys *keys,
				  const struct header *header,
				  const uint8_t *secret, size_t size);

/*
 * Derives the keys, and checks them against the header's tag. STATUS_WRONG_KEY
 * is left for explain_mismatch() to report, as the caller may have more to try.
 */
enum status container_unlock(struct container_keys *keys,
			     const struct header *header, const uint8_t *secret,
			     size_t size);
enum status explain_mismatch(const struct header *header, const char *name);

/* chunk.c */

/* trailer_verify() accepts at most this many bytes after the last chunk. */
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

/* Reports a fault in @name. CHUNK_GOOD and CHUNK_LINE_END give STATUS_OK. */
enum status chunk_explain(enum chunk_fault fault, uint64_t index,
			  size_t chunk_size, const char *name);

#endif
