// SPDX-License-Identifier: GPL-2.0-only
/*
 * encrypt and decrypt with --raw: bare ciphertext, as kcapi-enc makes it.
 * Nothing in that shows a wrong key, so the likely mistakes are looked for
 * here.
 */
#include <ctype.h>

#include "commands.h"

/* A text of fewer hex digits than this may well be a word or a number. */
#define MIN_HEX_DIGITS 16

/* This is the size of the longest raw key in hex, with a line end. */
#define MAX_HEX_KEY_SIZE (2 * LORENZ_MAX_KEY_SIZE + 2)

/* Looking this far ahead gets past a mail's headers to any armor. */
#define RAW_PEEK_SIZE (16 << 10)

/* Returns the size before any final line end, or 0 if a byte fails @test. */
static size_t line_of(const struct secret *key, int (*test)(int))
{
	size_t size = key->size;

	while (size && is_line_end(key->bytes[size - 1]))
		size--;
	for (size_t i = 0; i < size; i++)
		if (!test(key->bytes[i]))
			return 0;
	return size;
}

static int is_not_control(int byte)
{
	return byte >= ' ' || isspace(byte);
}

/* Reads the first --key-len bytes, or else a file that kcapi-enc reads whole. */
static enum status read_key(struct credential *credential)
{
	const struct secret *key = &credential->secret;
	const char *name = credential->file.name;
	size_t length = options.key_length, digits;
	enum status status = credential_read_key(credential,
						 length ? length :
							  MAX_HEX_KEY_SIZE);

	if (status)
		return status;
	if (key->size < length)
		return fail(
			STATUS_USAGE,
			"%s: the key file has %zu bytes, fewer than --key-len %zu",
			name, key->size, length);
	if (length || key->size <= KCAPI_ENC_KEY_SIZE)
		return STATUS_OK;

	digits = line_of(key, isxdigit);
	if (digits > KCAPI_ENC_KEY_SIZE)
		return fail(
			STATUS_USAGE,
			"%s: the key file is %zu hex digits, and --raw takes bytes; convert it with 'xxd -r -p'",
			name, digits);
	return fail(
		STATUS_USAGE,
		"%s: the key file is longer than the %d bytes that kcapi-enc reads; give --key-len %d to match it, or up to %d to use more",
		name, KCAPI_ENC_KEY_SIZE, KCAPI_ENC_KEY_SIZE,
		LORENZ_MAX_KEY_SIZE);
}

/* One random key in 128 ends in CR or LF, so only text is warned of for that. */
static void advise_on_key(const struct secret *key, const char *name)
{
	if (line_of(key, isxdigit) >= MIN_HEX_DIGITS)
		report("warning: %s is hex text, and --raw takes the digits themselves as the key; 'xxd -r -p' makes them bytes",
		       name);
	if (is_line_end(key->bytes[key->size - 1]) &&
	    line_of(key, is_not_control))
		report("warning: %s ends with a line end, which --raw counts as part of the key",
		       name);
}

static enum status warn_of_container(struct input *input)
{
	enum status status = input_peek(input, RAW_PEEK_SIZE);

	if (!status && resembles_container(input->ahead, input->end))
		report("warning: %s looks like a container, which --raw turns into garbage; leave --raw out",
		       input->file.name);
	return status;
}

enum status crypt_raw(struct session *session)
{
	struct credential *key = &session->credential;
	bool decrypting = options.command == COMMAND_DECRYPT;
	enum status status = session_open_output(session, false);

	if (!status)
		status = read_key(key);
	if (status)
		return status;

	session->job.chunk_size = DEFAULT_CHUNK_SIZE;
	session->job.passes[session->job.pass_count++] = (struct pass){
		.direction = decrypting ? LORENZ_DECRYPT : LORENZ_ENCRYPT,
		.variant = options.variant,
		.key = key->secret.bytes,
		.key_size = key->secret.size,
		.iv = options.iv,
	};
	status = session_open_engine(session);
	if (!status && decrypting)
		status = warn_of_container(&session->input);
	if (status)
		return status;
	if (!options.quiet)
		advise_on_key(&key->secret, key->file.name);
	/* kcapi-enc mistakes one byte for a whole IV, and reads past its end. */
	if (options.iv_size == 1)
		report("warning: kcapi-enc does not pad an IV of one byte; give both programs --iv %02x00",
		       options.iv[0]);
	return session_run_job(session);
}
