// SPDX-License-Identifier: GPL-2.0-only
/* A library to preload, which makes every file system lack what WEAKFS lists. */
#undef _FORTIFY_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/xattr.h>
#include <unistd.h>

static bool lacks(const char *feature, int error)
{
	const char *list = getenv("WEAKFS");

	if (!list || !strstr(list, feature))
		return false;
	errno = error;
	return true;
}

int openat(int directory, const char *path, int flags, ...)
{
	bool unnamed = (flags & O_TMPFILE) == O_TMPFILE;
	mode_t mode = 0;
	va_list args;

	if (unnamed && lacks("tmpfile", EOPNOTSUPP))
		return -1;
	va_start(args, flags);
	if (unnamed || flags & O_CREAT)
		mode = va_arg(args, mode_t);
	va_end(args);
	return (int)syscall(SYS_openat, directory, path, flags, mode);
}

int renameat2(int from_directory, const char *from, int to_directory,
	      const char *to, unsigned int flags)
{
	if (flags && lacks("noreplace", EINVAL))
		return -1;
	return (int)syscall(SYS_renameat2, from_directory, from, to_directory,
			    to, flags);
}

int linkat(int from_directory, const char *from, int to_directory,
	   const char *to, int flags)
{
	if (lacks("link", EPERM))
		return -1;
	return (int)syscall(SYS_linkat, from_directory, from, to_directory, to,
			    flags);
}

int fsync(int fd)
{
	return lacks("space", ENOSPC) ? -1 : (int)syscall(SYS_fsync, fd);
}

ssize_t listxattr(const char *path, char *names, size_t size)
{
	if (lacks("attributes", EOPNOTSUPP))
		return -1;
	return syscall(SYS_listxattr, path, names, size);
}

int fcntl(int fd, int command, ...)
{
	void *argument;
	va_list args;

	if ((command == F_OFD_SETLK || command == F_OFD_GETLK) &&
	    lacks("locks", ENOLCK))
		return -1;
	va_start(args, command);
	argument = va_arg(args, void *);
	va_end(args);
	return (int)syscall(SYS_fcntl, fd, command, argument);
}

/* As on NFS, writes that seemed to succeed fail when the file is closed. */
int close(int fd)
{
	bool written = (fcntl(fd, F_GETFL) & O_ACCMODE) == O_WRONLY;
	int result = (int)syscall(SYS_close, fd);

	return written && lacks("quota", EDQUOT) ? -1 : result;
}
