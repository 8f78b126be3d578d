// SPDX-License-Identifier: GPL-2.0-only
/* Reads and writes whole files, and never leaves half of one behind. */
#include <errno.h>
#include <libgen.h>
#include <sys/stat.h>

#include "base/base.h"

static NORETURN void too_large(const char *path, size_t limit)
{
	if (limit >= MIB)
		die("%s: larger than the limit of %zu MiB", path, limit / MIB);
	die("%s: larger than the limit of %zu bytes", path, limit);
}

struct bytes read_file(const char *path, size_t limit)
{
	FILE *file = fopen(path, "rb");
	struct bytes bytes = { 0 };
	struct stat status;
	size_t room = 0;

	if (!file)
		die("%s: %s", path, strerror(errno));
	if (!fstat(fileno(file), &status) && S_ISREG(status.st_mode) &&
	    (size_t)status.st_size > limit)
		too_large(path, limit);
	/* The file may be a key: leave no copy in a buffer. */
	setvbuf(file, NULL, _IONBF, 0);
	while (bytes.size == room) {
		if (room > limit)
			too_large(path, limit);
		room = min_size(2 * room + MIB, limit + 1);
		bytes.data = reallocate(bytes.data, room, 1);
		bytes.size += fread(bytes.data + bytes.size, 1,
				    room - bytes.size, file);
	}
	if (ferror(file))
		die("%s: %s", path, strerror(errno));
	if (!bytes.size)
		die("%s: the file is empty", path);
	fclose(file);
	return bytes;
}

static bool is_pipe_or_device(const char *path)
{
	struct stat status;

	return !stat(path, &status) && !S_ISREG(status.st_mode) &&
	       !S_ISDIR(status.st_mode);
}

void check_writable(const char *path, bool replace)
{
	struct stat status;
	char *copy;

	if (is_pipe_or_device(path))
		return;
	if (!stat(path, &status)) {
		if (S_ISDIR(status.st_mode))
			die("%s: %s", path, strerror(EISDIR));
		if (!replace)
			die("%s exists: name another file, or add --force to replace it",
			    path);
		return;
	}
	copy = new_string("%s", path);
	if (access(dirname(copy), W_OK | X_OK))
		die("cannot create %s: %s", path, strerror(errno));
	free(copy);
}

static bool put_and_close(FILE *file, struct bytes bytes)
{
	bool written = fwrite(bytes.data, 1, bytes.size, file) == bytes.size;

	return !fclose(file) && written;
}

void replace_file(const char *path, const char *unfinished, struct bytes bytes)
{
	FILE *file = fopen(unfinished, "wbx");

	if (!file)
		die("cannot create %s: %s", path, strerror(errno));
	if (!put_and_close(file, bytes) || rename(unfinished, path)) {
		int error = errno;

		unlink(unfinished);
		die("cannot write %s: %s", path, strerror(error));
	}
}

void write_file(const char *path, struct bytes bytes, bool replace)
{
	check_writable(path, replace);
	if (is_pipe_or_device(path)) {
		FILE *file = fopen(path, "wb");

		if (!file || !put_and_close(file, bytes))
			die("cannot write %s: %s", path, strerror(errno));
	} else {
		/* Keep a link, such as /dev/stdout, and replace what it names. */
		char *target = realpath(path, NULL);
		char *unfinished = new_string("%s.unfinished-%d",
					      target ?: path, getpid());

		replace_file(target ?: path, unfinished, bytes);
		free(unfinished);
		free(target);
	}
}

void write_stdout(const void *data, size_t size)
{
	if (fwrite(data, 1, size, stdout) != size || fflush(stdout))
		die("standard output: %s", strerror(errno));
}
