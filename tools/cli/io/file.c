// SPDX-License-Identifier: GPL-2.0-only
/* System calls on files, retried until they are done. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/fs.h>
#include <poll.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "io.h"

/* A pipe of this size holds several batches, so both ends can work at once. */
#define PIPE_SIZE (1 << 20)

bool path_is_standard(const char *path)
{
	return !path || !strcmp(path, "-");
}

enum status file_adopt(struct file *file, int fd, const char *name)
{
	file->fd = fd;
	file->name = name;
	if (fd < 0 || fstat(fd, &file->stat))
		return fail_errno("open", name);
	if (S_ISDIR(file->stat.st_mode))
		return fail(STATUS_SYSTEM, "%s is a directory", name);
	if (S_ISFIFO(file->stat.st_mode) && fcntl(fd, F_GETPIPE_SZ) < PIPE_SIZE)
		fcntl(fd, F_SETPIPE_SZ, PIPE_SIZE);
	return STATUS_OK;
}

enum status file_open_input(struct file *file, const char *path)
{
	if (path_is_standard(path))
		return file_adopt(file, STDIN_FILENO, "standard input");
	return file_adopt(file, open(path, O_RDONLY | O_NOCTTY), path);
}

void file_close(struct file *file)
{
	if (file->fd > STDERR_FILENO)
		close(file->fd);
	file->fd = -1;
}

bool same_data(const struct stat *a, const struct stat *b)
{
	if (S_ISBLK(a->st_mode) && S_ISBLK(b->st_mode))
		return a->st_rdev == b->st_rdev;
	/* Terminals, /dev/null and sockets keep the two directions apart. */
	return (S_ISREG(a->st_mode) || S_ISFIFO(a->st_mode)) &&
	       a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

bool same_contents(const struct stat *then, const struct stat *now)
{
	return same_data(then, now) && then->st_size == now->st_size &&
	       then->st_mtim.tv_sec == now->st_mtim.tv_sec &&
	       then->st_mtim.tv_nsec == now->st_mtim.tv_nsec;
}

uint64_t file_remaining(const struct file *file)
{
	off_t position = lseek(file->fd, 0, SEEK_CUR);
	uint64_t size = file->stat.st_size;
	bool sized = S_ISREG(file->stat.st_mode) ||
		     (S_ISBLK(file->stat.st_mode) &&
		      !ioctl(file->fd, BLKGETSIZE64, &size));

	if (!sized || position < 0 || (uint64_t)position > size)
		return SIZE_UNKNOWN;
	return size - position;
}

void iov_consume(struct iovec **iov, size_t *count, size_t size)
{
	while (*count && size >= (*iov)->iov_len) {
		size -= (*iov)->iov_len;
		++*iov;
		--*count;
	}
	if (*count) {
		(*iov)->iov_base = (char *)(*iov)->iov_base + size;
		(*iov)->iov_len -= size;
	}
}

static bool wait_for(int fd, short event, int cancel_fd)
{
	struct pollfd watched[] = {
		{ .fd = fd, .events = event },
		{ .fd = cancel_fd, .events = POLLIN },
	};

	if (TEMP_FAILURE_RETRY(poll(watched, 2, -1)) < 0)
		return false;
	errno = ECANCELED;
	return !watched[1].revents;
}

ssize_t file_read_once(const struct file *file, const struct iovec *iov,
		       size_t count, int cancel_fd)
{
	ssize_t size;

	do {
		if (!S_ISREG(file->stat.st_mode) &&
		    !wait_for(file->fd, POLLIN, cancel_fd))
			return -1;
		size = readv(file->fd, iov, MIN(count, IOV_MAX));
	} while (size < 0 && (errno == EINTR || errno == EAGAIN));
	return size;
}

ssize_t file_readv(const struct file *file, struct iovec *iov, size_t count,
		   int cancel_fd)
{
	ssize_t total = 0;

	while (count) {
		ssize_t size = file_read_once(file, iov, count, cancel_fd);

		if (size <= 0)
			return size ? -1 : total;
		total += size;
		iov_consume(&iov, &count, size);
	}
	return total;
}

enum status file_read(const struct file *file, void *data, size_t room,
		      size_t *size)
{
	struct iovec iov = { .iov_base = data, .iov_len = room };
	ssize_t result = file_readv(file, &iov, 1, NO_CANCEL);

	if (result < 0)
		return fail_errno("read", file->name);
	*size = result;
	return STATUS_OK;
}

enum status file_writev(const struct file *file, struct iovec *iov,
			size_t count)
{
	iov_consume(&iov, &count, 0);
	while (count) {
		ssize_t size = writev(file->fd, iov, MIN(count, IOV_MAX));

		if (size >= 0)
			iov_consume(&iov, &count, size);
		else if (errno == EAGAIN)
			wait_for(file->fd, POLLOUT, NO_CANCEL);
		else if (errno != EINTR)
			return fail_errno("write", file->name);
	}
	return STATUS_OK;
}
