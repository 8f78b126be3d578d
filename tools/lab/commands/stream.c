// SPDX-License-Identifier: GPL-2.0-only
/* The stream command: ciphertext of zeros, for batteries of tests. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <sodium.h>
#include <unistd.h>

#include "commands/commands.h"

#define MIN_BLOCK_SIZE (64 * KIB)
#define PIPE_SIZE MIB

/* With more steps, filling a large pipe that is never read wastes much time. */
#define MAX_STEPS_FOR_LARGE_PIPE 100

/* Returns how many bytes were taken before the reader went away. */
static size_t write_all(const uint8_t *data, size_t size)
{
	size_t done = 0;

	while (done < size) {
		ssize_t written = write(STDOUT_FILENO, data + done,
					size - done);

		if (written >= 0)
			done += written;
		else if (errno == EPIPE)
			break;
		else if (errno != EINTR)
			die("standard output: %s", strerror(errno));
	}
	return done;
}

/* Writes @stream, or the control if it is NULL. Returns the bytes written. */
static uint64_t pour(struct lorenz_stream *stream, struct message block,
		     uint64_t limit)
{
	uint64_t total = 0;

	while (total < limit) {
		size_t written;

		if (block.size > limit - total)
			block.size = limit - total;
		memset(block.text, 0, block.size);
		if (stream)
			check_library(lorenz_stream_update(
				stream, block.text, block.text, block.size));
		else
			chacha20_run_at(&block, total);
		written = write_all(block.text, block.size);
		total += written;
		if (written < block.size)
			break;
	}
	return total;
}

void stream_command(const struct options *options)
{
	size_t size = max_size(MIN_BLOCK_SIZE,
			       2 * lorenz_engine_width(options->engine) *
				       LORENZ_SEGMENT_SIZE);
	struct lorenz_stream *stream = NULL;
	struct keying keying;
	struct message block;
	struct cipher cipher;
	uint64_t total;

	if (!options->cipher)
		die_usage("stream needs -c NAME");
	cipher = variant_or_control(options, options->cipher);
	if (isatty(STDOUT_FILENO))
		die_usage(
			"the stream is binary: pipe it to a program, or redirect it to a file");
	input_keying(options, &keying);
	block = keyed_message(&keying, allocate(size, 1), size);
	if (cipher.engine)
		stream = cipher_stream(&cipher, block);

	signal(SIGPIPE, SIG_IGN);
	/* A larger pipe only saves context switches, so failure is harmless. */
	if (cipher.variant.steps <= MAX_STEPS_FOR_LARGE_PIPE)
		fcntl(STDOUT_FILENO, F_SETPIPE_SZ, (int)PIPE_SIZE);
	total = pour(stream, block, options->bytes ?: UINT64_MAX);
	if (!options->quiet)
		notice("wrote %" PRIu64 " bytes", total);

	lorenz_stream_free(stream);
	sodium_memzero(&keying, sizeof(keying));
	free(block.text);
}
