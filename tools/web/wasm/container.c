// SPDX-License-Identifier: GPL-2.0-only
/*
 * Containers and their armor, through the command's own code for the format.
 * One worker makes a session, and every worker gets a copy of it, with runs of
 * chunks to work on.
 */
#include <endian.h>
#include <sys/param.h>

#include "wasm.h"

#define PASSWORD_SOURCE "Password"

struct session {
	struct header header; /* first, so that it can be cut off and stored */
	struct container_keys keys;
};

/* JavaScript cuts a file up by these sizes, and reads them in this order. */
struct layout {
	uint32_t session, header, frame, chunk, trailer;
	uint32_t steps, segmented;
};

/* A worker reads at most one armored text in its life. */
static struct armor_reader reader;

static size_t chunk_size(const struct session *session)
{
	return le32toh(session->header.chunk_size);
}

/* With a NULL @session, only the sizes that all containers share are valid. */
EXPORTED const struct layout *session_layout(const struct session *session)
{
	static struct layout layout = {
		.session = sizeof(struct session),
		.header = sizeof(struct header),
		.frame = sizeof(struct frame),
		/* One byte more shows a trailer that is too long. */
		.trailer = MAX_TRAILER_SIZE + 1,
	};

	if (session) {
		layout.chunk = chunk_size(session);
		layout.steps = header_variant(&session->header).steps;
		layout.segmented = header_variant(&session->header).segmented;
	}
	return &layout;
}

EXPORTED enum status session_create(struct session *session,
				    const char *variant,
				    const uint8_t *password, size_t size)
{
	struct lorenz_variant parsed;
	enum status status;

	if (lorenz_variant_parse(&parsed, variant))
		return fail(STATUS_USAGE, "%s", lorenz_error());
	header_init(&session->header, &parsed, KEY_PASSWORD);
	status = password_check(password, &size, PASSWORD_SOURCE);
	if (!status)
		status = container_derive_keys(&session->keys, &session->header,
					       password, size);
	if (!status)
		header_seal(&session->header, &session->keys);
	return status;
}

/* Takes the header from a file's first bytes. session_unlock() comes next. */
EXPORTED enum status session_read(struct session *session, const uint8_t *start,
				  size_t size, enum key_kind given,
				  const char *name)
{
	enum status status = header_check(&session->header, start, size, name);

	/* The command's explanation names its options, which a page lacks. */
	if (!status && session->header.key_kind != given)
		return fail(STATUS_WRONG_KEY, "%s was encrypted with a %s",
			    name,
			    given == KEY_FILE ?
				    "password; type that instead" :
				    "key file; choose that instead");
	return status;
}

EXPORTED enum status session_unlock(struct session *session,
				    const uint8_t *secret, size_t size,
				    const char *name)
{
	enum status status = STATUS_OK;

	if (session->header.key_kind == KEY_PASSWORD)
		status = password_check(secret, &size, PASSWORD_SOURCE);
	if (!status)
		status = container_unlock(&session->keys, &session->header,
					  secret, size);
	if (status == STATUS_WRONG_KEY)
		return explain_mismatch(&session->header, name);
	return status;
}

/* Each worker calls this before its first run. */
EXPORTED enum status session_begin(const struct session *session, bool decrypt)
{
	struct lorenz_variant variant = header_variant(&session->header);
	char name[LORENZ_NAME_SIZE];

	lorenz_variant_name(&variant, name);
	return cipher_begin(name, session->keys.cipher,
			    sizeof(session->keys.cipher), session->header.nonce,
			    decrypt);
}

/*
 * Encrypts the run of @count chunks from @first, and writes it with its frames
 * to @stored. All but the last chunk of @text are whole.
 */
EXPORTED void session_seal(const struct session *session, uint32_t first,
			   uint32_t count, uint8_t *text, size_t size,
			   uint8_t *stored)
{
	cipher_update_at((uint64_t)first * chunk_size(session), text, size);
	for (uint32_t i = 0; i < count; i++) {
		size_t length = MIN(size, chunk_size(session));
		struct frame frame;

		frame_seal(&frame, &session->keys, first + i, text, length);
		stored = mempcpy(stored, &frame, sizeof(frame));
		stored = mempcpy(stored, text, length);
		text += length;
		size -= length;
	}
}

/* Moves *@next past the chunk that it points to, if that is good. */
static enum chunk_fault take_chunk(const struct session *session,
				   uint32_t index, const uint8_t **next,
				   const uint8_t *end, size_t *length)
{
	size_t available = end - *next;
	struct frame frame = { 0 };
	enum chunk_fault fault;

	memcpy(&frame, *next, MIN(available, sizeof(frame)));
	fault = chunk_verify(&frame, &session->keys, index,
			     *next + sizeof(frame), chunk_size(session),
			     available);
	if (fault)
		return fault;
	*length = le32toh(frame.size);
	*next += sizeof(frame) + *length;
	if (*length == chunk_size(session))
		return CHUNK_GOOD;
	return trailer_verify(*next, end - *next);
}

/*
 * Verifies and decrypts in place at most @count chunks, and sets *@size to that
 * of their plaintext. @data goes on past them by the layout's trailer, if the
 * file does.
 */
EXPORTED enum status session_open(const struct session *session, uint32_t first,
				  uint32_t count, uint8_t *data, size_t *size,
				  const char *name)
{
	const uint8_t *next = data, *end = data + *size;
	size_t whole = chunk_size(session), length = whole;

	*size = 0;
	for (uint32_t i = first; i < first + count && length == whole; i++) {
		enum status status = chunk_explain(take_chunk(session, i, &next,
							      end, &length),
						   i, whole, name);

		if (status)
			return status;
		/* The cipher wants the chunks' bytes together. */
		memmove(data + *size, next - length, length);
		*size += length;
	}
	cipher_update_at((uint64_t)first * chunk_size(session), data, *size);
	return STATUS_OK;
}

/* This is enough for what text_write() or text_read() makes of @size bytes. */
EXPORTED size_t text_room(size_t size)
{
	return MAX(ARMOR_TEXT_ROOM(size), ARMOR_BYTES_ROOM(size));
}

/* Armors a whole container, and returns the size of the text. */
EXPORTED size_t text_write(char *text, const uint8_t *container, size_t size)
{
	struct armor_writer writer = { 0 };
	size_t length = armor_write(&writer, text, container, size);

	return length + armor_write_end(&writer, text + length);
}

EXPORTED bool text_is_armor(const uint8_t *start, size_t size)
{
	return !header_is_binary(start, size);
}

/*
 * Takes the next piece of the text, and returns the size of its bytes. The
 * first piece is the whole text, or has at least MAX_TEXT_BEFORE_ARMOR bytes.
 */
EXPORTED size_t text_read(uint8_t *bytes, const char *text, size_t size)
{
	if (!reader.offset)
		armor_choose_copy(&reader, text, size);
	return armor_read(&reader, bytes, text, size);
}

/* Explains any fault so far. A missing part is a fault only at the @end. */
EXPORTED enum status text_check(bool end, const char *name)
{
	if (end || armor_stopped(&reader))
		return armor_check(&reader, name);
	return STATUS_OK;
}
