/* SPDX-License-Identifier: GPL-2.0-only */
/* The input: a file that can be looked ahead in, with any armor taken off. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "file.h"
#include "format/armor.h"

/* Zeroed to begin with. */
struct input {
	struct file file;
	uint64_t delivered;

	uint8_t *ahead; /* bytes next to end are read, but not yet delivered */
	size_t next, end;
	bool ended; /* nothing follows those */

	bool typed; /* the file is a terminal */
	bool line_cut; /* the terminal may have dropped the end of a long line */

	bool armored;
	struct armor_reader armor;
	uint8_t *text;
};

enum status input_open(struct input *input, const char *path);
void input_close(struct input *input);

/* Before any read: brings up to @size bytes into ahead. */
enum status input_peek(struct input *input, size_t size);

/* Before any read: finds and checks a container's header, armored or not. */
enum status input_read_header(struct input *input, struct header *header);

/* As file_readv(). Damaged input ends early, and input_check() says why. */
ssize_t input_readv(struct input *input, struct iovec *iov, size_t count,
		    int cancel_fd);

/* Both for after a short read. */
bool input_complete(const struct input *input);
enum status input_check(const struct input *input);

/* Whether what has been read so far holds text besides its armor. */
bool input_has_other_text(const struct input *input);

/* The bytes still to be delivered, or SIZE_UNKNOWN. */
uint64_t input_remaining(const struct input *input);

/* Where in the file the next byte lies, or -1 if there is no way back to it. */
off_t input_tell(const struct input *input);
bool input_seek(struct input *input, off_t position);

#endif
