// SPDX-License-Identifier: GPL-2.0-only
/* Reading ahead, through armor, and from a terminal. */
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <termios.h>
#include <unistd.h>

#include "io.h"

#define TEXT_BLOCK_SIZE (64 << 10)

/* Pasted text is read whole, or its rest would be taken for the password. */
#define MAX_PASTED_SIZE MAX_TEXT_BEFORE_ARMOR

/*
 * Linux's terminals echo all of a line, but keep only 4,095 bytes and its end.
 * Our limit is lower, so that a cut line is still known after a few backspaces.
 */
#define TYPED_LINE_ROOM 4096
#define MAX_TYPED_LINE 4000
#define LINE_TOO_LONG \
	"a terminal cuts long lines short, and one has over %d bytes; give the text in a file or a pipe"

enum status input_open(struct input *input, const char *path)
{
	enum status status = file_open_input(&input->file, path);

	input->typed = !status && isatty(input->file.fd);
	return status;
}

void input_close(struct input *input)
{
	file_close(&input->file);
	if (input->typed && input->ahead && !input->armored)
		sodium_memzero(input->ahead, TYPED_LINE_ROOM);
	free(input->ahead);
	free(input->text);
}

enum status input_peek(struct input *input, size_t size)
{
	enum status status;

	input->ahead = malloc(size);
	if (!input->ahead)
		return fail(STATUS_SYSTEM, "out of memory");
	status = file_read(&input->file, input->ahead, size, &input->end);
	input->ended = input->end < size;
	return status;
}

/* @line has TYPED_LINE_ROOM. Gives its size, or -1 and errno. */
static ssize_t read_typed_line(struct input *input, uint8_t *line,
			       int cancel_fd)
{
	struct iovec iov = { line, TYPED_LINE_ROOM };
	ssize_t size = file_read_once(&input->file, &iov, 1, cancel_fd);
	struct termios settings;

	/* A terminal that has hung up reads as if Ctrl-D had been typed. */
	if (size < 0 || tcgetattr(input->file.fd, &settings))
		return -1;
	if (settings.c_lflag & ICANON && size > MAX_TYPED_LINE &&
	    !memchr(line, '\n', MAX_TYPED_LINE + 1))
		input->line_cut = true;
	input->ended = !size;
	return size;
}

/*
 * Lines after a cut one are not delivered, but are read lest the shell run
 * them.
 */
static bool read_typed(struct input *input, int cancel_fd)
{
	ssize_t size;

	if (!input->ahead)
		input->ahead = malloc(TYPED_LINE_ROOM);
	if (!input->ahead)
		return false;
	size = read_typed_line(input, input->ahead, cancel_fd);
	input->next = 0;
	input->end = size < 0 || input->line_cut ? 0 : size;
	return size >= 0;
}

/* A paste is read to its end even past the limit, or the shell would run it. */
static enum status read_pasted(struct input *input)
{
	input->ahead = malloc(MAX_PASTED_SIZE + 1 + TYPED_LINE_ROOM);
	if (!input->ahead)
		return fail(STATUS_SYSTEM, "out of memory");
	while (!input->ended) {
		ssize_t size = read_typed_line(input, input->ahead + input->end,
					       NO_CANCEL);

		if (size < 0)
			return fail_errno("read", input->file.name);
		input->end = MIN(input->end + size, MAX_PASTED_SIZE + 1);
	}
	if (input->end > MAX_PASTED_SIZE)
		return fail(STATUS_REFUSED,
			    "over %d MiB was pasted; save it in a file",
			    MAX_PASTED_SIZE >> 20);
	return STATUS_OK;
}

static void decode_text(struct input *input, size_t size)
{
	input->next = 0;
	input->end = armor_read(&input->armor, input->ahead, input->text, size);
	if (armor_stopped(&input->armor))
		input->ended = true;
}

/* Takes what was read ahead as the start of a text. A paste is already whole. */
static enum status begin_armor(struct input *input)
{
	size_t size = input->end, more = 0;
	enum status status = STATUS_OK;

	input->text = malloc(MAX_TEXT_BEFORE_ARMOR);
	if (input->text)
		memcpy(input->text, input->ahead, size);
	free(input->ahead);
	input->ahead = malloc(ARMOR_BYTES_ROOM(MAX_TEXT_BEFORE_ARMOR));
	if (!input->text || !input->ahead)
		return fail(STATUS_SYSTEM, "out of memory");
	input->armored = true;
	if (!input->ended)
		status = file_read(&input->file, input->text + size,
				   MAX_TEXT_BEFORE_ARMOR - size, &more);
	if (status)
		return status;
	size += more;
	input->ended |= size < MAX_TEXT_BEFORE_ARMOR;
	armor_choose_copy(&input->armor, input->text, size);
	decode_text(input, size);
	return STATUS_OK;
}

static bool read_text(struct input *input, int cancel_fd)
{
	struct iovec block = { input->text, TEXT_BLOCK_SIZE };
	ssize_t size = file_readv(&input->file, &block, 1, cancel_fd);

	if (size < 0)
		return false;
	input->ended = size < TEXT_BLOCK_SIZE;
	decode_text(input, size);
	return true;
}

ssize_t input_readv(struct input *input, struct iovec *iov, size_t count,
		    int cancel_fd)
{
	uint64_t before = input->delivered;

	while (count && (input->next < input->end || !input->ended)) {
		ssize_t size = MIN(input->end - input->next, iov->iov_len);

		if (input->next < input->end) {
			memcpy(iov->iov_base, input->ahead + input->next, size);
			input->next += size;
			iov_consume(&iov, &count, size);
		} else if (input->typed) {
			size = read_typed(input, cancel_fd) ? 0 : -1;
		} else if (!input->armored) {
			size = file_readv(&input->file, iov, count, cancel_fd);
			count = 0;
		} else if (!read_text(input, cancel_fd)) {
			size = -1;
		}
		if (size < 0)
			return -1;
		input->delivered += size;
	}
	return input->delivered - before;
}

/* A cut line harms armor only if it is inside, where the tags will show it. */
bool input_complete(const struct input *input)
{
	return input->armored ? armor_complete(&input->armor) :
				!input->line_cut;
}

enum status input_check(const struct input *input)
{
	if (input->line_cut && !input_complete(input))
		return fail(STATUS_REFUSED, LINE_TOO_LONG, MAX_TYPED_LINE);
	return input->armored ? armor_check(&input->armor, input->file.name) :
				STATUS_OK;
}

/* In a legacy code page, a last letter can look like the start of UTF-8. */
bool input_has_other_text(const struct input *input)
{
	return input->armor.text_around ||
	       (input->ended && input->armor.bytes_missing);
}

bool input_has_other_message(const struct input *input)
{
	return input->armor.search.saw_other_start;
}

enum status input_read_header(struct input *input, struct header *header)
{
	uint8_t start[sizeof(*header)];
	struct iovec iov = { start, sizeof(start) };
	enum status status = input->typed ? read_pasted(input) :
					    input_peek(input, sizeof(start));
	ssize_t size;

	if (!status && !header_is_binary(input->ahead, input->end))
		status = begin_armor(input);
	if (status)
		return status;
	if (input->line_cut && !input_complete(input))
		return input_check(input);
	if (input->line_cut)
		report("warning: " LINE_TOO_LONG, MAX_TYPED_LINE);

	size = input_readv(input, &iov, 1, NO_CANCEL);
	if (size < 0)
		return fail_errno("read", input->file.name);
	if ((size_t)size < sizeof(start) && !input_complete(input))
		return input_check(input);
	return header_check(header, start, size, input->file.name);
}

uint64_t input_remaining(const struct input *input)
{
	uint64_t unread = file_remaining(&input->file);

	if (input->armored || unread == SIZE_UNKNOWN)
		return SIZE_UNKNOWN;
	return unread + input->end - input->next;
}

off_t input_tell(const struct input *input)
{
	if (input_remaining(input) == SIZE_UNKNOWN)
		return -1;
	return lseek(input->file.fd, 0, SEEK_CUR) -
	       (off_t)(input->end - input->next);
}

bool input_seek(struct input *input, off_t position)
{
	input->next = 0;
	input->end = 0;
	input->ended = false;
	return lseek(input->file.fd, position, SEEK_SET) >= 0;
}
