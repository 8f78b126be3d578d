/* SPDX-License-Identifier: GPL-2.0-only */
/* What happens to bytes on their way to the output. */
#ifndef CLI_WRITER_H
#define CLI_WRITER_H

#include "format/armor.h"
#include "output.h"

enum writing {
	WRITE_BYTES,
	WRITE_ARMOR,
	WRITE_ONLY_TEXT, /* refuses what would upset a terminal */
};

/* Zeroed to begin with, but for the first two. */
struct writer {
	struct output *output;
	enum writing writing;

	struct armor_writer armor;
	size_t text_size;
	char text[64 << 10];
};

/* Spoils the entries of @iov. */
enum status writer_writev(struct writer *writer, struct iovec *iov,
			  size_t count);

/* Only after success, so that armor cut short has no END line. */
enum status writer_end(struct writer *writer);

#endif
