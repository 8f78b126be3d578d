// SPDX-License-Identifier: GPL-2.0-only
/*
 * libFuzzer's target for the container: the command's own reader, from the
 * header to the last write. Each input is read as it is, when only the fixtures'
 * plaintext may come out, and again with its checksum and tags put right, to
 * reach what lies behind them.
 */
#include <endian.h>
#include <sodium.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "stream/stream.h"

/* Valid headers can ask for minutes of work. */
#define AFFORDABLE_STEPS 64
#define AFFORDABLE_KIB 16

static struct lorenz_engine *engine;
static struct file source;
static struct output output;
static struct writer writer = { &output };
static uint8_t key[32];

static void require(bool condition)
{
	if (!condition)
		abort();
}

static void set_up(void)
{
	require(!lorenz_engine_open(&engine, "cpu", 1));
	require(!file_adopt(&source, memfd_create("input", 0), "input"));
	require(!file_adopt(&output.file, memfd_create("output", 0), "output"));
	for (size_t i = 0; i < sizeof(key); i++)
		key[i] = i;
}

static void refill(const struct file *file, const void *data, size_t size)
{
	require(!ftruncate(file->fd, 0));
	require(pwrite(file->fd, data, size, 0) == (ssize_t)size);
	require(!lseek(file->fd, 0, SEEK_SET));
}

/* Takes a header that header_check() has accepted. */
static bool is_affordable(const struct header *header)
{
	return le32toh(header->steps) <= AFFORDABLE_STEPS &&
	       le32toh(header->argon2_kib) <= AFFORDABLE_KIB;
}

static void decrypt_input(struct input *input)
{
	struct job job = { .input = input,
			   .writer = &writer,
			   .quiet = true,
			   .engine = engine,
			   .workers = 1 };
	struct container_keys keys;
	struct header header;
	enum status status;
	uint64_t whole;

	if (input_read_header(input, &header) || !is_affordable(&header) ||
	    container_unlock(&keys, &header, key, sizeof(key)))
		return;

	job_add_container(&job, &header, &keys, LORENZ_DECRYPT);
	status = pipeline_run(&job);
	whole = sizeof(header) + output.written +
		(output.written / job.chunk_size + 1) * sizeof(struct frame);
	if (status)
		require(status == STATUS_DAMAGED &&
			(output.written % job.chunk_size == 0 ||
			 !input_complete(input)));
	else
		require(input->delivered - whole <= MAX_TRAILER_SIZE);
}

static void decrypt(const uint8_t *data, size_t size)
{
	struct input input = { .file = source };

	refill(&source, data, size);
	refill(&output.file, "", 0);
	output.written = 0;
	input.file.fd = dup(source.fd);
	decrypt_input(&input);
	input_close(&input);
}

static void require_fixture_plaintext(void)
{
	uint8_t *text = malloc(output.written + 1);

	require(pread(output.file.fd, text, output.written, 0) ==
		output.written);
	for (off_t i = 0; i < output.written; i++)
		require(text[i] == i % 251);
	free(text);
}

static void repair(uint8_t *data, size_t size)
{
	struct container_keys keys = { 0 };
	size_t at = sizeof(struct header);
	struct header header;
	struct frame frame;

	memcpy(&header, data, sizeof(header));
	header_seal(&header, &keys);
	if (header_check(&header, &header, sizeof(header), "input") ||
	    !is_affordable(&header) ||
	    container_derive_keys(&keys, &header, key, sizeof(key)))
		return;
	header_seal(&header, &keys);
	memcpy(data, &header, sizeof(header));

	for (uint64_t index = 0; size - at >= sizeof(frame); index++) {
		uint8_t *text = data + at + sizeof(frame);
		size_t length = size - at - sizeof(frame);

		memcpy(&frame, data + at, sizeof(frame));
		length = MIN(length, le32toh(frame.size));
		frame_seal(&frame, &keys, index, text, length);
		memcpy(data + at, &frame, sizeof(frame));
		at += sizeof(frame) + length;
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (!engine)
		set_up();
	decrypt(data, size);
	require_fixture_plaintext();

	if (size >= sizeof(struct header)) {
		uint8_t *copy = malloc(size);

		memcpy(copy, data, size);
		repair(copy, size);
		decrypt(copy, size);
		free(copy);
	}
	return 0;
}
