// SPDX-License-Identifier: GPL-2.0-only
/*
 * encrypt, decrypt and rekey for containers, and keygen. Each command's steps
 * are in such an order that whatever can be refused is refused before any
 * prompt.
 */
#include <sodium.h>

#include "commands.h"

/* Prepares the container that is to be written, and adds its pass to the job. */
static void begin_container(struct session *session,
			    struct lorenz_variant variant,
			    const struct credential *credential)
{
	struct side *to = &session->to;

	header_init(&to->header, &variant, credential_kind(credential));
	/* Both passes of rekey work on the same chunks. */
	if (session->job.read_keys)
		to->header.chunk_size = session->from.header.chunk_size;
	job_add_container(&session->job, &to->header, &to->keys,
			  LORENZ_ENCRYPT);
}

static enum status seal(struct session *session, struct credential *credential)
{
	const struct file *named = path_is_standard(options.output) ?
					   &session->input.file :
					   &session->output.file;

	return credential_seal(credential, &session->to, named->name);
}

static enum status unlock(struct session *session)
{
	return credential_unlock(&session->credential, &session->from,
				 session->input.file.name);
}

/* These steps come after the files are open, and before the prompts. */
static enum status prepare(struct session *session)
{
	enum status status = session_open_engine(session);

	if (!status)
		status = credential_load(&session->credential);
	return status ? status : credential_load(&session->new_credential);
}

static enum status encrypt_container(struct session *session)
{
	enum status status = session_open_output(session, options.armor);

	begin_container(session, options.variant, &session->credential);
	if (!status)
		status = prepare(session);
	if (!status)
		status = seal(session, &session->credential);
	return status ? status : session_run_job(session);
}

static enum status check_cipher_option(const struct session *session)
{
	struct lorenz_variant variant = header_variant(&session->from.header);
	char name[LORENZ_NAME_SIZE];

	if (!options.variant_given ||
	    (options.variant.steps == variant.steps &&
	     options.variant.segmented == variant.segmented))
		return STATUS_OK;
	lorenz_variant_name(&variant, name);
	return fail(STATUS_USAGE, "%s was encrypted with %s; leave out -c",
		    session->input.file.name, name);
}

static enum status decrypt_container(struct session *session)
{
	enum status status = session_open_output(session, false);

	if (!status)
		status = session_read_header(session);
	if (!status)
		status = check_cipher_option(session);
	if (!status)
		status = prepare(session);
	if (!status)
		status = unlock(session);
	return status ? status : session_run_job(session);
}

static enum status check_rekey_files(const struct session *session)
{
	const struct file *input = &session->input.file;
	const struct file *old = &session->credential.file;
	const struct file *new = &session->new_credential.file;

	if (session->in_place && !S_ISREG(input->stat.st_mode))
		return fail(
			STATUS_REFUSED,
			"%s is not a regular file, and cannot be replaced; name the output with -o",
			input->name);
	if (old->name && new->name &&
	    (old->fd == new->fd || (S_ISFIFO(old->stat.st_mode) &&
				    same_data(&old->stat, &new->stat))))
		return fail(STATUS_REFUSED,
			    "%s cannot give both the old secret and the new",
			    new->name);
	return STATUS_OK;
}

/* This is checked before the prompts, as far as can be known, and at the end. */
static enum status check_no_text_is_lost(const struct session *session)
{
	const struct input *input = &session->input;

	if (!session->in_place || options.force || !input_has_other_text(input))
		return STATUS_OK;
	return fail(
		STATUS_REFUSED,
		"%s has text around its armor%s; write to a new file with -o, or drop that text with --force",
		input->file.name,
		input_has_other_message(input) ?
			", which seems to hold another message" :
			"");
}

/* Each batch is decrypted and encrypted in memory, so no plaintext is stored. */
static enum status rekey(struct session *session)
{
	struct lorenz_variant variant = options.variant;
	enum status status;

	session->in_place = !options.output && !path_is_standard(options.input);
	status = check_rekey_files(session);
	if (!status)
		status = session_read_header(session);
	if (!status)
		status = check_no_text_is_lost(session);
	if (status)
		return status;

	if (!options.variant_given)
		variant = header_variant(&session->from.header);
	begin_container(session, variant, &session->new_credential);
	status = session_open_output(session,
				     options.armor || session->input.armored);
	if (!status)
		status = prepare(session);
	if (!status)
		status = unlock(session);
	if (!status)
		status = seal(session, &session->new_credential);
	if (!status)
		status = session_run_job(session);
	return status ? status : check_no_text_is_lost(session);
}

enum status command_encrypt(void)
{
	return session_run(options.raw ? crypt_raw : encrypt_container);
}

enum status command_decrypt(void)
{
	return session_run(options.raw ? crypt_raw : decrypt_container);
}

enum status command_rekey(void)
{
	return session_run(rekey);
}

enum status command_keygen(void)
{
	const struct output_rules rules = { .force = options.force,
					    .binary = true,
					    .secret = true };
	uint8_t key[KCAPI_ENC_KEY_SIZE];
	struct output output;
	enum status status = output_open(&output, options.output, &rules);

	if (!status) {
		randombytes_buf(key, sizeof(key));
		status = output_write(&output, key, sizeof(key));
		sodium_memzero(key, sizeof(key));
	}
	return output_finish(&output, status);
}
