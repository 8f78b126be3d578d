// SPDX-License-Identifier: GPL-2.0-only
/* encrypt and decrypt, of containers and of bare ciphertext. */
#include "commands.h"
#include "session.h"

/* Enough to get past a mail's headers to the armor. */
#define RAW_PEEK_SIZE (16 << 10)

static enum status warn_of_container(struct input *input)
{
	enum status status = input_peek(input, RAW_PEEK_SIZE);

	if (!status && resembles_container(input->ahead, input->end))
		report("warning: %s looks like a container, which --raw turns into garbage; leave --raw out",
		       input->file.name);
	return status;
}

static enum status crypt_raw(struct session *session)
{
	const struct options *options = session->options;
	struct credential *key = &session->credential;
	bool decrypting = options->command == COMMAND_DECRYPT;
	enum status status = session_open_output(session, false);

	if (!status)
		status = key_read_raw(&key->secret, &key->file,
				      options->key_length);
	if (!status)
		status = session_open_engines(session, options->variant);
	if (!status && decrypting)
		status = warn_of_container(&session->input);
	if (status)
		return status;
	if (!options->quiet)
		key_advise_raw(&key->secret, key->file.name);
	/* It mistakes that for a whole IV, and reads past its end. */
	if (options->iv_size == 1)
		report("warning: kcapi-enc does not pad an IV of one byte; give both programs --iv %02x00",
		       options->iv[0]);

	session->job.chunk_size = DEFAULT_CHUNK_SIZE;
	session->job.passes[session->job.pass_count++] = (struct pass){
		.direction = decrypting ? LORENZ_DECRYPT : LORENZ_ENCRYPT,
		.variant = options->variant,
		.key = key->secret.bytes,
		.key_size = key->secret.size,
		.iv = options->iv,
	};
	return session_run_job(session);
}

static enum status encrypt_container(struct session *session)
{
	const struct options *options = session->options;
	struct credential *credential = &session->credential;
	enum status status = session_open_output(session, options->armor);

	header_init(&session->to.header, &options->variant,
		    credential_kind(credential));
	if (!status)
		status = session_open_engines(session, options->variant);
	if (!status)
		status = credential_load(credential);
	if (!status)
		status = session_seal(session, credential);
	return status ? status : session_run_job(session);
}

static enum status check_cipher_option(const struct session *session)
{
	struct lorenz_variant variant = header_variant(&session->from.header);
	const struct options *options = session->options;
	char name[LORENZ_NAME_SIZE];

	if (!options->variant_given ||
	    (options->variant.steps == variant.steps &&
	     options->variant.segmented == variant.segmented))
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
		status = session_open_engines(
			session, header_variant(&session->from.header));
	if (!status)
		status = credential_load(&session->credential);
	if (!status)
		status = session_unlock(session);
	return status ? status : session_run_job(session);
}

enum status command_encrypt(const struct options *options)
{
	return session_run(options,
			   options->raw ? crypt_raw : encrypt_container);
}

enum status command_decrypt(const struct options *options)
{
	return session_run(options,
			   options->raw ? crypt_raw : decrypt_container);
}
