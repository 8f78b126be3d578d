// SPDX-License-Identifier: GPL-2.0-only
/* Reading ahead, and through armor. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "input.h"

#define TEXT_BLOCK_SIZE (64 << 10)

/* Pasted text is read whole, or its rest would be taken for the password. */
#define MAX_PASTED_SIZE (1 << 20)

void input_close(struct input *input)
{
	file_close(&input->file);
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

static void decode_text(struct input *input, size_t size)
{
	input->next = 0;
	input->end = armor_read(&input->armor, input->ahead, input->text, size);
	if (armor_stopped(&input->armor))
		input->ended = true;
}

/* What was read ahead turns out to be text. */
static enum status begin_armor(struct input *input)
{
	size_t room = MAX(input->end, TEXT_BLOCK_SIZE);

	input->text = malloc(room);
	if (input->text)
		memcpy(input->text, input->ahead, input->end);
	free(input->ahead);
	input->ahead = malloc(ARMOR_BYTES_ROOM(room));
	if (!input->text || !input->ahead)
		return fail(STATUS_SYSTEM, "out of memory");
	input->armored = true;
	decode_text(input, input->end);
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

bool input_complete(const struct input *input)
{
	return !input->armored || armor_complete(&input->armor);
}

enum status input_check(const struct input *input)
{
	return input->armored ? armor_check(&input->armor, input->file.name) :
				STATUS_OK;
}

enum status input_read_header(struct input *input, struct header *header)
{
	bool pasted = isatty(input->file.fd);
	uint8_t start[sizeof(*header)];
	struct iovec iov = { start, sizeof(start) };
	enum status status = input_peek(input, pasted ? MAX_PASTED_SIZE + 1 :
							sizeof(start));
	ssize_t size;

	if (!status && pasted && !input->ended)
		return fail(STATUS_REFUSED,
			    "over %d MiB was pasted; save it in a file",
			    MAX_PASTED_SIZE >> 20);
	if (!status && !header_is_binary(input->ahead, input->end))
		status = begin_armor(input);
	if (status)
		return status;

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
