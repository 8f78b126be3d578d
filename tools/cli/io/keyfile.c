// SPDX-License-Identifier: GPL-2.0-only
/* Key files and password files, and what people mistake for a raw key. */
#include <ctype.h>

#include "keyfile.h"
#include "secret/encoding.h"

/* Fewer hex digits than this are as likely to be a word or a number. */
#define MIN_HEX_DIGITS 16

/* The longest raw key in hex, with a line end. */
#define MAX_HEX_KEY_SIZE (2 * LORENZ_MAX_KEY_SIZE + 2)

static enum status secret_read(struct secret *secret, const struct file *file,
			       size_t room)
{
	enum status status = secret_allocate(secret, room);

	if (status)
		return status;
	return file_read(file, secret->bytes, room, &secret->size);
}

enum status password_read(struct secret *password, const struct file *file)
{
	struct secret text = { 0 };
	enum status status = secret_read(&text, file, MAX_PASSWORD_TEXT);

	if (!status)
		status = password_decode(password, &text, "UTF-8", file->name);
	secret_free(&text);
	return status;
}

static enum status read_some(struct secret *key, const struct file *file,
			     size_t room)
{
	enum status status = secret_read(key, file, room);

	if (!status && !key->size)
		return fail(
			STATUS_USAGE,
			"%s: the key file is empty; 'lorenz keygen' makes one",
			file->name);
	return status;
}

enum status key_read(struct secret *key, const struct file *file)
{
	enum status status = read_some(key, file, MAX_KEY_FILE_SIZE + 1);

	if (!status && key->size > MAX_KEY_FILE_SIZE)
		return fail(STATUS_USAGE,
			    "%s: the key file is too long: the limit is %d MiB",
			    file->name, MAX_KEY_FILE_SIZE >> 20);
	return status;
}

/* Whether all bytes before any final line end pass @test; then their count. */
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

static bool is_hex_text(const struct secret *key)
{
	return line_of(key, isxdigit) >= MIN_HEX_DIGITS;
}

static enum status refuse_long_raw(const struct secret *key, const char *name)
{
	size_t digits = line_of(key, isxdigit);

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

enum status key_read_raw(struct secret *key, const struct file *file,
			 size_t length)
{
	enum status status = read_some(key, file,
				       length ? length : MAX_HEX_KEY_SIZE);

	if (status)
		return status;
	if (key->size < length)
		return fail(
			STATUS_USAGE,
			"%s: the key file has %zu bytes, fewer than --key-len %zu",
			file->name, key->size, length);
	if (!length && key->size > KCAPI_ENC_KEY_SIZE)
		return refuse_long_raw(key, file->name);
	return STATUS_OK;
}

/* One random key in 128 ends as a line does, so only text draws that warning. */
void key_advise_raw(const struct secret *key, const char *name)
{
	if (is_hex_text(key))
		report("warning: %s is hex text, and --raw takes the digits themselves as the key; 'xxd -r -p' makes them bytes",
		       name);
	if (is_line_end(key->bytes[key->size - 1]) &&
	    line_of(key, is_not_control))
		report("warning: %s ends with a line end, which --raw counts as part of the key",
		       name);
}
