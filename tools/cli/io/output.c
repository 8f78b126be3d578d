// SPDX-License-Identifier: GPL-2.0-only
/*
 * A file is written without a name (O_TMPFILE), so that not even SIGKILL or a
 * power cut leaves a part of it. Where that is impossible, it has a hidden name
 * that failures and signals remove.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sodium.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io.h"

/* Writing back as we go leaves little for the last fsync() to wait for. */
#define FLUSH_INTERVAL (4 << 20)
#define FD_PATH_SIZE sizeof("/proc/self/fd/2147483647")

static struct {
	atomic_bool exists;
	int directory;
	char name[sizeof(".lorenz-0123456789abcdef")];
} temporary;

void output_remove_temporary(void)
{
	if (temporary.exists)
		unlinkat(temporary.directory, temporary.name, 0);
	temporary.exists = false;
}

/* The name is noted before the file is made, so no signal can leave it behind. */
static const char *choose_temporary(const struct output *output)
{
	snprintf(temporary.name, sizeof(temporary.name), ".lorenz-%08x%08x",
		 randombytes_random(), randombytes_random());
	temporary.directory = output->directory;
	temporary.exists = true;
	return temporary.name;
}

static const char *fd_path(char path[FD_PATH_SIZE], int fd)
{
	snprintf(path, FD_PATH_SIZE, "/proc/self/fd/%d", fd);
	return path;
}

static int create_hidden(const struct output *output, mode_t mode)
{
	int fd = openat(output->directory, ".", O_WRONLY | O_TMPFILE, mode);
	char path[FD_PATH_SIZE];

	/* An unnamed file can be given its name only through /proc. */
	if (fd >= 0 && !access(fd_path(path, fd), F_OK))
		return fd;
	if (fd >= 0)
		close(fd);
	return openat(output->directory, choose_temporary(output),
		      O_WRONLY | O_CREAT | O_EXCL, mode);
}

static int open_directory(struct output *output)
{
	char *slash = strrchr(output->path, '/'), *name;
	int fd;

	output->base = slash ? slash + 1 : output->path;
	if (!*output->base) {
		errno = ENOENT;
		return -1;
	}
	if (!slash)
		return open(".", O_PATH);

	name = strndup(output->path, output->base - output->path);
	fd = name ? open(name, O_PATH) : -1;
	free(name);
	return fd;
}

/*
 * Programs that know nothing of the lock can still change the file. The change
 * time also tells of a new owner, mode or attribute, which would be lost.
 */
static enum status check_source(const struct output *output)
{
	const struct file *source = output->source;
	struct stat now;

	if (source &&
	    (lstat(output->path, &now) || !same_contents(&source->stat, &now) ||
	     now.st_ctim.tv_sec != source->stat.st_ctim.tv_sec ||
	     now.st_ctim.tv_nsec != source->stat.st_ctim.tv_nsec))
		return fail(
			STATUS_REFUSED,
			"%s changed while it was read, and is left as it is",
			source->name);
	return STATUS_OK;
}

static enum status take_over(struct output *output, bool secret)
{
	enum status status = replace_lock(&output->old, output->path);

	if (!status)
		status = check_source(output);
	return status ? status :
			replace_inherit(output->file.fd, &output->old,
					output->path, secret);
}

static enum status open_file(struct output *output, const char *path,
			     const struct output_rules *rules,
			     const struct stat *old)
{
	bool private = old || rules->secret;
	enum status status;
	int fd = -1;

	output->path = old ? realpath(path, NULL) : strdup(path);
	if (output->path)
		output->directory = open_directory(output);
	if (output->directory >= 0)
		fd = create_hidden(output, private ? 0600 : rules->mode);
	if (fd < 0)
		return fail_errno("create", path);

	/* The umask may have taken the owner's own access away. */
	if (private)
		fchmod(fd, 0600);
	status = file_adopt(&output->file, fd, path);
	if (status || !old)
		return status;
	output->old = (struct file){ .name = path, .stat = *old };
	return take_over(output, rules->secret);
}

static enum status refuse_existing(const char *name)
{
	return fail(STATUS_REFUSED, "%s exists; --force replaces it", name);
}

static enum status check_not_read(const char *name, const struct stat *stat,
				  const struct output_rules *rules)
{
	if (rules->input && !rules->in_place &&
	    same_data(stat, &rules->input->stat))
		return fail(
			STATUS_REFUSED,
			"%s is the same file as the input; write to another",
			name);
	for (size_t i = 0; i < ARRAY_SIZE(rules->keys); i++)
		if (rules->keys[i] && same_data(stat, &rules->keys[i]->stat))
			return fail(
				STATUS_REFUSED,
				"%s is the same file as the key or password; write to another",
				name);
	return STATUS_OK;
}

static enum status open_stream(struct output *output, int fd, const char *name,
			       const struct output_rules *rules)
{
	enum status status = file_adopt(&output->file, fd, name);

	if (status)
		return status;
	if (rules->binary && isatty(fd))
		return fail(
			STATUS_REFUSED,
			"%s is not written to a terminal; use -o FILE or a pipe%s",
			rules->secret ? "a key" : "ciphertext",
			rules->secret ? "" : ", or --armor for text");
	return check_not_read(name, &output->file.stat, rules);
}

/* /dev/stdout must not become a request to replace the file behind it. */
static bool leads_to_stdout(const char *path, const struct stat *target)
{
	struct stat link, out;

	return !lstat(path, &link) && S_ISLNK(link.st_mode) &&
	       !fstat(STDOUT_FILENO, &out) && out.st_dev == target->st_dev &&
	       out.st_ino == target->st_ino;
}

enum status output_open(struct output *output, const char *path,
			const struct output_rules *rules)
{
	enum status status;
	struct stat old;
	int flags;

	*output = (struct output){
		.force = rules->force || rules->in_place,
		.source = rules->in_place ? rules->input : NULL,
		.directory = -1,
	};
	if (path_is_standard(path))
		return open_stream(output, STDOUT_FILENO, "standard output",
				   rules);
	if (stat(path, &old)) {
		if (errno != ENOENT)
			return fail_errno("create", path);
		if (!lstat(path, &old))
			return fail(STATUS_REFUSED,
				    "%s is a link to a missing file", path);
		return open_file(output, path, rules, NULL);
	}
	if (!rules->in_place && leads_to_stdout(path, &old))
		return open_stream(output, STDOUT_FILENO, path, rules);

	status = check_not_read(path, &old, rules);
	if (status)
		return status;
	if (!output->force && (S_ISREG(old.st_mode) || S_ISBLK(old.st_mode)))
		return refuse_existing(path);
	if (S_ISREG(old.st_mode))
		return open_file(output, path, rules, &old);

	/* O_EXCL refuses a disk that is mounted. */
	flags = O_WRONLY | O_NOCTTY | (S_ISBLK(old.st_mode) ? O_EXCL : 0);
	return open_stream(output, open(path, flags), path, rules);
}

enum status output_writev(struct output *output, struct iovec *iov,
			  size_t count)
{
	enum status status;
	off_t pending;

	for (size_t i = 0; i < count; i++)
		output->written += (off_t)iov[i].iov_len;
	status = file_writev(&output->file, iov, count);

	/* Flush only whole intervals, as the last page is still filling. */
	pending = (output->written - output->flushed) & -FLUSH_INTERVAL;
	if (output->path && pending) {
		sync_file_range(output->file.fd, output->flushed, pending,
				SYNC_FILE_RANGE_WRITE);
		output->flushed += pending;
	}
	return status;
}

enum status output_write(struct output *output, void *data, size_t size)
{
	struct iovec iov = { .iov_base = data, .iov_len = size };

	return output_writev(output, &iov, 1);
}

/*
 * A file behind standard output can be cut back too. But it must have grown by
 * exactly what we wrote, or the cut would take another writer's bytes.
 */
bool output_rewind(struct output *output, off_t size)
{
	const struct file *file = &output->file;
	off_t start = file->stat.st_size;
	struct stat now;

	if (output->written == size)
		return true;
	if (!S_ISREG(file->stat.st_mode) || fstat(file->fd, &now) ||
	    now.st_size != start + output->written ||
	    ftruncate(file->fd, start + size) ||
	    lseek(file->fd, start + size, SEEK_SET) < 0)
		return false;
	output->written = size;
	output->flushed = 0;
	return true;
}

static int link_unnamed(const struct output *output, const char *name)
{
	char path[FD_PATH_SIZE];

	return linkat(AT_FDCWD, fd_path(path, output->file.fd),
		      output->directory, name, AT_SYMLINK_FOLLOW);
}

static int rename_unless_taken(int directory, const char *from, const char *to)
{
	struct stat taken;

	if (!renameat2(directory, from, directory, to, RENAME_NOREPLACE))
		return 0;
	/* NFS has only links. Some FUSE file systems have neither. */
	if (!linkat(directory, from, directory, to, 0))
		return 0;
	if (!fstatat(directory, to, &taken, AT_SYMLINK_NOFOLLOW)) {
		errno = EEXIST;
		return -1;
	}
	return renameat(directory, from, directory, to);
}

static int give_name(const struct output *output)
{
	int directory = output->directory;

	if (!temporary.exists) {
		if (!link_unnamed(output, output->base))
			return 0;
		if (errno != EEXIST || !output->force ||
		    link_unnamed(output, choose_temporary(output)))
			return -1;
	}
	if (output->force)
		return renameat(directory, temporary.name, directory,
				output->base);
	return rename_unless_taken(directory, temporary.name, output->base);
}

/* Linking is tried before renaming, so that the old name never stands empty. */
static enum status set_old_aside(const struct output *output)
{
	int directory = output->directory;

	for (unsigned int copy = 1;; copy++) {
		char suffix[sizeof(".old.4294967295")] = ".old";
		char name[NAME_MAX + 1];

		if (copy > 1)
			snprintf(suffix, sizeof(suffix), ".old.%u", copy);
		snprintf(name, sizeof(name), "%.*s%s",
			 (int)(NAME_MAX - strlen(suffix)), output->base,
			 suffix);
		if (!strcmp(name, output->base))
			continue;
		if (!linkat(directory, output->base, directory, name, 0) ||
		    !rename_unless_taken(directory, output->base, name)) {
			report("warning: the input was empty, so the old %s is kept as %.*s%s",
			       output->file.name,
			       (int)(output->base - output->path), output->path,
			       name);
			return STATUS_OK;
		}
		if (errno != EEXIST)
			return fail_errno("set aside the old",
					  output->file.name);
	}
}

/* A failure is ignored, since a directory can be writable but not readable. */
static void sync_directory(const struct output *output)
{
	int fd = openat(output->directory, ".", O_RDONLY);

	if (fd >= 0) {
		fsync(fd);
		close(fd);
	}
}

/* Network file systems report a failed write when a descriptor is closed. */
static bool close_would_fail(const struct file *file)
{
	int copy = dup(file->fd);

	return copy >= 0 && close(copy) && errno != EINTR;
}

static enum status publish(const struct output *output)
{
	const struct file *file = &output->file;
	bool stored = output->path || S_ISBLK(file->stat.st_mode);

	/* The user may delete the input next, and write errors can be late. */
	if ((stored && fsync(file->fd) && errno != EINVAL) ||
	    close_would_fail(file))
		return fail_errno("write", file->name);
	if (!output->path)
		return STATUS_OK;
	/* The source is checked again after the sync, which can take long. */
	if (check_source(output))
		return STATUS_REFUSED;
	if (output->keep_old && set_old_aside(output))
		return STATUS_SYSTEM;
	if (give_name(output))
		return errno == EEXIST ? refuse_existing(file->name) :
					 fail_errno("create", file->name);
	sync_directory(output);
	if (output->old.stat.st_nlink > 1)
		report("warning: %s has other hard links, which %s", file->name,
		       output->source ? "still open with the old secret" :
					"keep the old contents");
	return STATUS_OK;
}

enum status output_finish(struct output *output, enum status status)
{
	if (!status)
		status = publish(output);
	file_close(&output->file);
	file_close(&output->old);
	output_remove_temporary();
	if (output->directory >= 0)
		close(output->directory);
	free(output->path);
	return status;
}
