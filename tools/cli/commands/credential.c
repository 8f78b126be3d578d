// SPDX-License-Identifier: GPL-2.0-only
/* Makes a container's keys from the options' secret, or else from a prompt. */
#include <langinfo.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "commands.h"

#define MAX_KEY_FILE_SIZE (1 << 20)

/* A key file that is shorter than this is probably a password. */
#define SHORT_KEY_SIZE 16

#define PROMPT_TRIES 3

enum status credential_open(struct credential *credential,
			    const struct secret_source *source,
			    const struct file *input)
{
	const char *path = source->key_file ? source->key_file :
					      source->password_file;
	struct file *file = &credential->file;
	enum status status;

	credential->is_key = source->key_file;
	credential->tries_left = path ? 1 : PROMPT_TRIES;
	if (!path)
		return STATUS_OK;
	status = file_open_input(file, path);
	if (status)
		return status;
	if (file->fd == input->fd || same_data(&file->stat, &input->stat))
		return fail(
			STATUS_REFUSED,
			"%s cannot be both the input and the key or password",
			file->name);
	if (isatty(file->fd))
		return fail(
			STATUS_REFUSED,
			"%s is a terminal, which would show the secret; leave the option out to be asked for a password",
			file->name);
	return STATUS_OK;
}

void credential_close(struct credential *credential)
{
	secret_free(&credential->secret);
	file_close(&credential->file);
}

static enum status secret_read(struct secret *secret, const struct file *file,
			       size_t room)
{
	enum status status = secret_allocate(secret, room);

	if (status)
		return status;
	return file_read(file, secret->bytes, room, &secret->size);
}

enum status credential_read_key(struct credential *credential, size_t room)
{
	enum status status = secret_read(&credential->secret, &credential->file,
					 room);

	if (!status && !credential->secret.size)
		return fail(
			STATUS_USAGE,
			"%s: the key file is empty; 'lorenz keygen' makes one",
			credential->file.name);
	return status;
}

enum status credential_load(struct credential *credential)
{
	const struct file *file = &credential->file;
	struct secret text = { 0 };
	enum status status;

	if (!file->name)
		return STATUS_OK;
	if (credential->is_key) {
		status = credential_read_key(credential, MAX_KEY_FILE_SIZE + 1);
		if (!status && credential->secret.size > MAX_KEY_FILE_SIZE)
			return fail(
				STATUS_USAGE,
				"%s: the key file is too long: the limit is %d MiB",
				file->name, MAX_KEY_FILE_SIZE >> 20);
		return status;
	}
	status = secret_read(&text, file, MAX_PASSWORD_TEXT);
	if (!status)
		status = password_decode(&credential->secret, &text, "UTF-8",
					 file->name);
	secret_free(&text);
	return status;
}

/* In the C locale, anything beyond ASCII is in practice UTF-8. */
static const char *terminal_encoding(void)
{
	const char *encoding = nl_langinfo(CODESET);

	return strcmp(encoding, "ANSI_X3.4-1968") ? encoding : "UTF-8";
}

/* Asks for @what, which is for the file @name unless that is NULL. */
static enum status ask(struct credential *credential, struct secret *password,
		       const char *what, const char *name)
{
	char text[PATH_MAX], question[PATH_MAX];
	struct secret line = { 0 };
	enum status status = secret_allocate(&line, MAX_PASSWORD_TEXT);

	snprintf(text, sizeof(text), name ? "%s for %s: " : "%s: ", what, name);
	escape_controls(question, sizeof(question), text);
	secret_free(password);
	if (!status)
		status = terminal_ask(question, &line, MAX_PASSWORD_TEXT);
	/* An empty answer is the way to give up. */
	if (status || !line.size || is_line_end(line.bytes[0]))
		credential->tries_left = 0;
	if (!status)
		status = password_decode(password, &line, terminal_encoding(),
					 "terminal");
	secret_free(&line);
	return status;
}

static bool try_again(struct credential *credential, enum status status)
{
	return (status == STATUS_WRONG_KEY || status == STATUS_USAGE) &&
	       --credential->tries_left > 0;
}

/*
 * An editor does not show blanks at the ends of a line, so they are pointed out
 * when a password file is first used, or turns out to be wrong.
 */
static void warn_of_blanks(const struct credential *credential)
{
	const struct secret *password = &credential->secret;

	if (credential->file.name && !credential->is_key && !options.quiet &&
	    (is_blank(password->bytes[0]) ||
	     is_blank(password->bytes[password->size - 1])))
		report("warning: %s: the password begins or ends with a space, which counts",
		       credential->file.name);
}

static enum status try_secret(const struct credential *credential,
			      struct side *side)
{
	if (credential->is_key)
		return unlock_with_key(&side->keys, &side->header,
				       &credential->secret,
				       options.quiet ? NULL :
						       credential->file.name);
	return unlock_with_password(&side->keys, &side->header,
				    &credential->secret);
}

enum status credential_unlock(struct credential *credential, struct side *side,
			      const char *name)
{
	enum status status = STATUS_OK;

	do {
		if (!credential->file.name)
			status = ask(credential, &credential->secret,
				     "Password", name);
		if (!status)
			status = try_secret(credential, side);
		if (status == STATUS_WRONG_KEY) {
			warn_of_blanks(credential);
			explain_mismatch(&side->header, name);
		}
	} while (try_again(credential, status));
	secret_free(&credential->secret);
	return status;
}

static enum status ask_for_new(struct credential *credential, const char *name)
{
	struct secret *password = &credential->secret, again = { 0 };
	enum status status;

	do {
		status = ask(credential, password, "New password", name);
		if (!status)
			status = ask(credential, &again, "New password again",
				     NULL);
		if (!status && !secrets_equal(password, &again))
			status = fail(STATUS_USAGE,
				      "the two passwords do not match");
	} while (try_again(credential, status));
	secret_free(&again);
	return status;
}

enum status credential_seal(struct credential *credential, struct side *side,
			    const char *name)
{
	struct secret *secret = &credential->secret;
	enum status status = STATUS_OK;

	if (!credential->file.name)
		status = ask_for_new(credential, name);
	if (status)
		return status;
	warn_of_blanks(credential);
	if (credential->is_key && !options.quiet &&
	    secret->size < SHORT_KEY_SIZE)
		report("warning: a key this short is quickly guessed; use 'lorenz keygen' or --password-file");

	status = container_derive_keys(&side->keys, &side->header,
				       secret->bytes, secret->size);
	if (!status)
		header_seal(&side->header, &side->keys);
	secret_free(secret);
	return status;
}
