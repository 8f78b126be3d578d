// SPDX-License-Identifier: GPL-2.0-only
/*
 * rekey: a container under another secret or cipher. Each batch is verified,
 * decrypted and encrypted again where it lies, so plaintext stays in memory.
 */
#include "commands.h"
#include "session.h"

static enum status check_files(const struct session *session)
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

/* Checked before the prompts, as far as can be known, and again at the end. */
static enum status check_no_text_is_lost(const struct session *session)
{
	if (session->in_place && !session->options->force &&
	    input_has_other_text(&session->input))
		return fail(
			STATUS_REFUSED,
			"%s has text around its armor%s; write to a new file with -o, or drop that text with --force",
			session->input.file.name,
			session->input.armor.search.saw_other_start ?
				", which seems to hold another message" :
				"");
	return STATUS_OK;
}

/* The engine must know both, and is planned for the slower. */
static enum status open_engines(struct session *session)
{
	struct lorenz_variant old = header_variant(&session->from.header);
	struct lorenz_variant new = header_variant(&session->to.header);
	bool slower = variant_is_slower(new, old);
	enum status status = session_open_engines(session, slower ? new : old);

	if (status)
		return status;
	return engines_try_variant(&session->engines, slower ? &old : &new);
}

static enum status prepare(struct session *session)
{
	const struct options *options = session->options;
	struct header *from = &session->from.header, *to = &session->to.header;
	struct lorenz_variant variant = options->variant_given ?
						options->variant :
						header_variant(from);
	enum status status = check_no_text_is_lost(session);

	header_init(to, &variant, credential_kind(&session->new_credential));
	to->chunk_size = from->chunk_size;
	if (!status)
		status = session_open_output(session,
					     options->armor ||
						     session->input.armored);
	if (!status)
		status = open_engines(session);
	if (!status)
		status = credential_load(&session->credential);
	return status ? status : credential_load(&session->new_credential);
}

static enum status rekey(struct session *session)
{
	const struct options *options = session->options;
	enum status status;

	session->in_place = !options->output &&
			    !path_is_standard(options->input);
	status = check_files(session);
	if (!status)
		status = session_read_header(session);
	if (!status)
		status = prepare(session);
	if (!status)
		status = session_unlock(session);
	if (!status)
		status = session_seal(session, &session->new_credential);
	if (!status)
		status = session_run_job(session);
	return status ? status : check_no_text_is_lost(session);
}

enum status command_rekey(const struct options *options)
{
	return session_run(options, rekey);
}
