/* SPDX-License-Identifier: GPL-2.0-only */
/* The output: a file that appears whole or not at all, or else a stream. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "file.h"

struct output_rules {
	bool force; /* may replace a file, or write over a disk */
	bool in_place; /* replaces the input, unless that changes meanwhile */
	bool binary; /* must not reach a terminal */
	bool secret; /* 0600, whatever the umask or a replaced file says */
	mode_t mode; /* of a new file, before the umask */
	/* Never written over; any may be NULL. */
	const struct file *input, *keys[2];
};

struct output {
	struct file file;
	struct file old; /* what it replaces, locked; has a name only if any */
	const struct file *source; /* the input, if that is what it replaces */
	bool force;
	bool keep_old; /* the input was empty: set aside what this replaces */
	char *path; /* with links resolved; NULL for a stream */
	const char *base; /* its last component */
	int directory;
	off_t written, flushed;
};

/* Only one at a time. Call output_finish() even if this fails. */
enum status output_open(struct output *output, const char *path,
			const struct output_rules *rules);

enum status output_writev(struct output *output, struct iovec *iov,
			  size_t count);
enum status output_write(struct output *output, void *data, size_t size);

/* Takes back all but the first @size bytes that were written, if it can. */
bool output_rewind(struct output *output, off_t size);

/* Publishes the file if @status is STATUS_OK, and otherwise discards it. */
enum status output_finish(struct output *output, enum status status);

/* Safe in a signal handler. */
void output_remove_temporary(void);

#endif
