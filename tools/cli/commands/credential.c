// SPDX-License-Identifier: GPL-2.0-only
/* From the options that name a secret to a container's keys. */
#include <unistd.h>

#include "credential.h"
#include "format/password.h"
#include "io/prompt.h"
#include "secret/unlock.h"

/* Shorter than this, a key file is probably a password. */
#define SHORT_KEY_SIZE 16

enum status credential_open(struct credential *credential,
			    const struct secret_source *source,
			    const struct file *input, bool quiet)
{
	const char *path = source->key_file ? source->key_file :
					      source->password_file;
	struct file *file = &credential->file;
	enum status status;

	credential->is_key = source->key_file;
	credential->quiet = quiet;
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

enum status credential_load(struct credential *credential)
{
	if (!credential->file.name)
		return STATUS_OK;
	if (credential->is_key)
		return key_read(&credential->secret, &credential->file);
	return password_read(&credential->secret, &credential->file);
}

/* For when a password file is first used, or turns out wrong. */
static void warn_of_blanks(const struct credential *credential)
{
	const struct secret *password = &credential->secret;

	if (credential->file.name && !credential->is_key &&
	    !credential->quiet &&
	    password_is_padded(password->bytes, password->size))
		report("warning: %s: the password begins or ends with a space, which counts",
		       credential->file.name);
}

enum status credential_unlock(struct credential *credential,
			      struct container_keys *keys,
			      const struct header *header, const char *name)
{
	struct secret *secret = &credential->secret;
	enum status status;

	if (!credential->file.name)
		return prompt_to_unlock(keys, header, name);
	if (credential->is_key)
		status = unlock_with_key(keys, header, secret,
					 credential->quiet ?
						 NULL :
						 credential->file.name);
	else
		status = unlock_with_password(keys, header, secret);
	if (status == STATUS_WRONG_KEY) {
		warn_of_blanks(credential);
		explain_mismatch(header, name);
	}
	secret_free(secret);
	return status;
}

enum status credential_seal(struct credential *credential,
			    struct container_keys *keys, struct header *header,
			    const char *name)
{
	struct secret *secret = &credential->secret;
	enum status status = credential->file.name ?
				     STATUS_OK :
				     prompt_for_new(secret, name);

	if (status)
		return status;
	warn_of_blanks(credential);
	if (credential->is_key && !credential->quiet &&
	    secret->size < SHORT_KEY_SIZE)
		report("warning: a key this short is quickly guessed; use 'lorenz keygen' or --password-file");

	status = container_derive_keys(keys, header, secret->bytes,
				       secret->size);
	if (!status)
		header_seal(header, keys);
	secret_free(secret);
	return status;
}
