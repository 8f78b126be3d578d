/* SPDX-License-Identifier: GPL-2.0-only */
/* Open files, and whole reads and writes on them. */
#ifndef CLI_FILE_H
#define CLI_FILE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>
#include <sys/uio.h>

#include "format/container.h"
#include "report.h"

#define NO_CANCEL (-1)

struct file {
	int fd;
	const char *name; /* for messages */
	struct stat stat;
};

/* No path, or "-", stands for standard input or output. */
bool path_is_standard(const char *path);

enum status file_adopt(struct file *file, int fd, const char *name);
enum status file_open_input(struct file *file, const char *path);

/* Leaves the standard streams open, and takes a file that never opened. */
void file_close(struct file *file);

/* Whether using one would use up or overwrite the other. */
bool same_data(const struct stat *a, const struct stat *b);

/* Whether @now is the file of @then, and has not been written since. */
bool same_contents(const struct stat *then, const struct stat *now);

/* The bytes from the current position to the end, or SIZE_UNKNOWN. */
uint64_t file_remaining(const struct file *file);

/* Drops @size bytes, and any empty entries, from the front of a vector. */
void iov_consume(struct iovec **iov, size_t *count, size_t size);

/*
 * Fills @iov, short only at the end of the file, and spoils its entries. Gives
 * the count, or -1 and errno: ECANCELED once @cancel_fd has become readable.
 */
ssize_t file_readv(const struct file *file, struct iovec *iov, size_t count,
		   int cancel_fd);

/* Likewise, but gives what one read brings: from a terminal, one line. */
ssize_t file_read_once(const struct file *file, const struct iovec *iov,
		       size_t count, int cancel_fd);

enum status file_read(const struct file *file, void *data, size_t room,
		      size_t *size);

/* Writes all of @iov, and spoils its entries. */
enum status file_writev(const struct file *file, struct iovec *iov,
			size_t count);

#endif
