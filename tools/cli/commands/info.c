// SPDX-License-Identifier: GPL-2.0-only
/* info: what a container's header says. */
#include <endian.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

#include "commands.h"

static void print_header(const struct header *header)
{
	struct lorenz_variant variant = header_variant(header);
	char name[LORENZ_NAME_SIZE];

	lorenz_variant_name(&variant, name);
	printf("format:     lorenz container, version %u\n",
	       le16toh(header->version));
	printf("cipher:     %s (%s, %u steps a byte)\n", name,
	       variant.segmented ? "segmented" : "sequential", variant.steps);
	if (header->key_kind == KEY_FILE)
		puts("key:        key file");
	else
		printf("key:        password (Argon2id, %u KiB, t=%u)\n",
		       le32toh(header->argon2_kib),
		       le32toh(header->argon2_passes));
	printf("chunks:     %u bytes, each with a Poly1305 tag\n",
	       le32toh(header->chunk_size));
}

/* Armor does not tell how much it holds until all of it is read. */
static enum status measure_armor(struct input *input, uint64_t *stored)
{
	uint8_t unused[16 << 10];
	ssize_t size;

	do {
		struct iovec iov = { unused, sizeof(unused) };

		size = input_readv(input, &iov, 1, NO_CANCEL);
	} while (size > 0);
	if (size < 0)
		return fail_errno("read", input->file.name);
	*stored = input->delivered - sizeof(struct header);
	return input_check(input);
}

/* Tells whether the last @size of the @stored bytes are an added line end. */
static bool was_appended(const struct file *file, const struct header *header,
			 uint64_t stored, size_t size)
{
	uint64_t plaintext = header_plaintext_size(header, stored - size);
	uint32_t last = plaintext % le32toh(header->chunk_size);
	off_t end = lseek(file->fd, 0, SEEK_END) - size;
	uint8_t trailer[MAX_TRAILER_SIZE];
	struct frame frame;

	return stored > size && plaintext != SIZE_UNKNOWN &&
	       pread(file->fd, trailer, size, end) == (ssize_t)size &&
	       trailer_verify(trailer, size) == CHUNK_LINE_END &&
	       pread(file->fd, &frame, sizeof(frame),
		     end - last - sizeof(frame)) == sizeof(frame) &&
	       le32toh(frame.size) == last;
}

/* Leaves out a line end that decrypt would pass over. */
static uint64_t measure_binary(const struct input *input,
			       const struct header *header)
{
	uint64_t stored = input_remaining(input);

	if (stored == SIZE_UNKNOWN)
		return stored;
	for (size_t size = 1; size <= MAX_TRAILER_SIZE; size++)
		if (was_appended(&input->file, header, stored, size))
			return stored - size;
	return stored;
}

static enum status describe(struct input *input)
{
	struct header header;
	uint64_t stored = SIZE_UNKNOWN, size;
	enum status status;

	if (input->typed)
		return fail(STATUS_USAGE, "info needs a FILE");
	status = input_read_header(input, &header);
	if (status)
		return status;
	print_header(&header);

	if (input->armored) {
		puts("armor:      yes");
		status = measure_armor(input, &stored);
	} else {
		stored = measure_binary(input, &header);
	}
	if (status)
		return status;
	size = header_plaintext_size(&header, stored);
	if (size != SIZE_UNKNOWN)
		printf("plaintext:  %" PRIu64 " bytes\n", size);
	puts("verified:   no; 'lorenz decrypt -o /dev/null' does that");
	if (stored != SIZE_UNKNOWN && size == SIZE_UNKNOWN)
		return fail(STATUS_DAMAGED,
			    "%s is truncated or has trailing bytes",
			    input->file.name);
	return STATUS_OK;
}

enum status command_info(void)
{
	struct input input = { 0 };
	enum status status = input_open(&input, options.input);

	if (!status)
		status = describe(&input);
	input_close(&input);
	return status;
}
