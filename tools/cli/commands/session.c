// SPDX-License-Identifier: GPL-2.0-only
/* Opening, running and closing a command that goes from input to output. */
#include <fcntl.h>
#include <sodium.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "commands.h"

/* An empty container is smaller than this, even in armor. */
#define SMALL_FILE_SIZE 512

static enum status open_inputs(struct session *session)
{
	struct file *input = &session->input.file;
	enum status status = input_open(&session->input, options.input);

	if (status)
		return status;
	if (options.command != COMMAND_ENCRYPT && !options.armor &&
	    session->input.typed)
		return fail(
			STATUS_REFUSED,
			"ciphertext is not read from a terminal; name a file, use a pipe, or give --armor to paste armored text");
	session->job.size = file_remaining(input);
	status = credential_open(&session->credential, &options.secret, input);
	if (status)
		return status;
	return credential_open(&session->new_credential, &options.new_secret,
			       input);
}

enum status session_open_output(struct session *session, bool armored)
{
	const struct file *input = &session->input.file;
	bool plaintext = options.command == COMMAND_DECRYPT;
	bool stored = S_ISREG(input->stat.st_mode) ||
		      S_ISBLK(input->stat.st_mode);
	const struct output_rules rules = {
		.force = options.force,
		.in_place = session->in_place,
		.binary = !plaintext && !armored,
		/* A private file stays private. */
		.mode = stored ? 0600 | (input->stat.st_mode & 0066) : 0666,
		.input = input,
		.keys = { &session->credential.file,
			  &session->new_credential.file },
	};
	enum status status = output_open(&session->output,
					 session->in_place ? options.input :
							     options.output,
					 &rules);

	if (armored)
		session->writer.writing = WRITE_ARMOR;
	else if (!options.output && isatty(session->output.file.fd))
		session->writer.writing = WRITE_ONLY_TEXT;
	return status;
}

static void announce_typing(const struct session *session, const char *what)
{
	if (!options.quiet && session->input.typed)
		report("waiting for you to %s; end with Ctrl-D on a new line",
		       what);
}

enum status session_read_header(struct session *session)
{
	struct header *header = &session->from.header;
	struct input *input = &session->input;
	enum status status;

	announce_typing(session, "paste the armored text");
	status = input_read_header(input, header);
	if (status)
		return status;
	session->job.size = header_plaintext_size(header,
						  input_remaining(input));
	job_add_container(&session->job, header, &session->from.keys,
			  LORENZ_DECRYPT);
	if (header->key_kind == credential_kind(&session->credential))
		return STATUS_OK;
	return fail(
		STATUS_WRONG_KEY, "%s was encrypted with %s", input->file.name,
		header->key_kind == KEY_FILE ?
			"a key file; give --key-file" :
			"a password; give --password-file, or neither option to be asked");
}

enum status session_open_engine(struct session *session)
{
	const char *name = options.engine;

	/*
	 * When the only copy is being replaced, auto picks no GPU: a rare wrong
	 * byte would get a valid tag, and could never be undone.
	 */
	if (session->in_place && !strcmp(name, "auto"))
		name = "cpu";
	return job_open_engine(&session->job, name, options.threads);
}

/* Text that was typed while the echo was off is kept, but the user is told. */
static void begin_typing(const struct session *session)
{
	bool prompted = !session->credential.file.name;
	int unseen = 0;

	if (prompted)
		ioctl(session->input.file.fd, FIONREAD, &unseen);
	terminal_release(true);
	if (unseen)
		report("warning: what you typed after the password, unseen, begins the text; Ctrl-C gives up");
	announce_typing(session, "type the text to encrypt");
}

/*
 * Unlike a container, bare input has no tags to show that it came out torn. A
 * file that has grown is let through, or no log in use could be encrypted.
 */
static enum status check_unchanged(const struct file *input,
				   const struct stat *then)
{
	struct stat now;

	if (!S_ISREG(then->st_mode) || fstat(input->fd, &now) ||
	    same_contents(then, &now))
		return STATUS_OK;
	if (now.st_size <= then->st_size)
		return fail(
			STATUS_REFUSED,
			"%s changed while it was read; try again when nothing writes to it",
			input->name);
	report("warning: %s grew while it was read, so the output may hold only part of it",
	       input->name);
	return STATUS_OK;
}

/*
 * All that a GPU gave before it was caught is suspect, so none of it is kept. If
 * the user did not ask for that GPU, the CPU does the whole job instead.
 */
static enum status run_trusted_pipeline(struct session *session)
{
	struct job *job = &session->job;
	struct output *output = &session->output;
	const struct writer writer_at_start = session->writer;
	off_t read_at_start = input_tell(&session->input);
	off_t written_at_start = output->written;
	enum status status = pipeline_run(job);

	if (!job_engine_caught(job))
		return status;
	if (!output_rewind(output, written_at_start) && !output->path)
		return fail(
			STATUS_ENGINE,
			"discard all that was written to %s, and run again with --engine cpu",
			output->file.name);
	if (strcmp(options.engine, "auto") != 0 ||
	    output->written != written_at_start ||
	    !input_seek(&session->input, read_at_start)) {
		output_rewind(output, 0);
		return STATUS_ENGINE;
	}

	report("starting again on the CPU");
	session->writer = writer_at_start;
	job_close_engine(job);
	status = job_open_engine(job, "cpu", options.threads);
	return status ? status : pipeline_run(job);
}

enum status session_run_job(struct session *session)
{
	struct iovec header = { &session->to.header, sizeof(struct header) };
	const struct file *input = &session->input.file;
	enum status status = STATUS_OK;
	struct stat before;

	/* A change to the input during the prompts does no harm. */
	if (fstat(input->fd, &before))
		return fail_errno("read", input->name);

	/*
	 * The terminal is given back before the first write, which could wait
	 * for a reader that needs the terminal.
	 */
	if (options.command == COMMAND_ENCRYPT && session->input.typed)
		begin_typing(session);
	else
		terminal_release(false);

	if (session->job.write_keys)
		status = writer_writev(&session->writer, &header, 1);
	if (!status)
		status = run_trusted_pipeline(session);
	if (!status)
		status = input_check(&session->input);
	if (!status && !session->job.read_keys)
		status = check_unchanged(input, &before);
	return status ? status : writer_end(&session->writer);
}

/*
 * Tells whether @path holds anything worth keeping. An empty container does
 * not, or a nightly job with no input would pile up copies.
 */
static bool has_content(const char *path)
{
	uint8_t text[SMALL_FILE_SIZE], bytes[ARMOR_BYTES_ROOM(SMALL_FILE_SIZE)];
	int fd = open(path, O_RDONLY | O_NONBLOCK);
	struct armor_reader armor = { 0 };
	ssize_t size;

	if (fd < 0)
		return !access(path, F_OK);
	size = read(fd, text, sizeof(text));
	close(fd);
	if (size <= 0 || size == sizeof(text))
		return size != 0;
	if (!header_is_binary(text, size)) {
		size = armor_read(&armor, bytes, text, size);
		if (!armor_complete(&armor) || armor.text_around)
			return true;
	}
	return size != sizeof(struct header) + sizeof(struct frame);
}

/*
 * A pipe is also empty when the command before it has failed, which we cannot
 * see. Empty input from a pipe must therefore not destroy a file's contents.
 */
static bool would_wipe_output(const struct session *session)
{
	const struct file *input = &session->input.file;

	return !session->input.delivered && session->output.path &&
	       session->output.force &&
	       (S_ISFIFO(input->stat.st_mode) ||
		S_ISSOCK(input->stat.st_mode) || session->input.typed) &&
	       has_content(session->output.path);
}

enum status session_run(enum status (*work)(struct session *session))
{
	struct session session = {
		.output.directory = -1,
		.writer.output = &session.output,
		.job = { .input = &session.input,
			 .writer = &session.writer,
			 .quiet = options.quiet },
	};
	enum status status = open_inputs(&session);

	if (!status)
		status = work(&session);
	terminal_release(false);
	session.output.keep_old = !status && would_wipe_output(&session);
	status = output_finish(&session.output, status);

	job_close_engine(&session.job);
	credential_close(&session.credential);
	credential_close(&session.new_credential);
	input_close(&session.input);
	sodium_memzero(&session, sizeof(session));
	return status;
}
