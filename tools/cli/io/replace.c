// SPDX-License-Identifier: GPL-2.0-only
/*
 * A file is replaced by renaming another over it. That is atomic, but it carries
 * nothing over from the old file, and does not notice anyone else doing the same.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/limits.h>
#include <string.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "io.h"

#define ACL_ATTRIBUTE "system.posix_acl_access"

/*
 * An exclusive lock needs a file that is open for writing, and a read-only file
 * can be replaced too. So each run takes a shared lock and then looks for any
 * other: of two runs, at least the later one sees the earlier. flock() would
 * need write access on NFS, and would collide with a caller's own flock(1).
 */
static bool is_locked_by_another(int fd)
{
	struct flock ours = { .l_type = F_RDLCK },
		     other = { .l_type = F_WRLCK };

	/* Any other error means that the file system has no locks. */
	if (fcntl(fd, F_OFD_SETLK, &ours))
		return errno == EAGAIN || errno == EACCES;
	return !fcntl(fd, F_OFD_GETLK, &other) && other.l_type != F_UNLCK;
}

enum status replace_lock(struct file *old, const char *path)
{
	struct stat now;

	/* An unreadable file needs no lock, as nobody can rekey it. */
	old->fd = open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);

	/* The lock is on the inode, which its last holder may have replaced. */
	if ((old->fd >= 0 && is_locked_by_another(old->fd)) ||
	    stat(path, &now) || !same_data(&now, &old->stat))
		return fail(
			STATUS_REFUSED,
			"%s is in use by another command, and is left to that one",
			old->name);
	return STATUS_OK;
}

static enum status refuse_loss(const struct file *old, const char *what,
			       const char *which)
{
	return fail(
		STATUS_REFUSED,
		"%s cannot be replaced without losing its %s%s (%s); write to a new file with -o",
		old->name, what, which, strerror(errno));
}

/* These attributes vouch for the old contents, so they must not be copied. */
static bool is_about_contents(const char *name)
{
	return !strcmp(name, "security.capability") ||
	       !strcmp(name, "security.ima") || !strcmp(name, "security.evm");
}

static bool is_acl(const char *name)
{
	return !strncmp(name, "system.", strlen("system."));
}

static bool copy_attribute(int fd, const char *path, const char *name)
{
	static char value[XATTR_SIZE_MAX], present[XATTR_SIZE_MAX];
	ssize_t size = getxattr(path, name, value, sizeof(value));

	if (size < 0)
		return false;
	/* A security label is often right already, and may not be set. */
	if (fgetxattr(fd, name, present, sizeof(present)) == size &&
	    !memcmp(present, value, size))
		return true;
	return !fsetxattr(fd, name, value, size, 0);
}

/* Copies either the ACLs, or all the other extended attributes. */
static enum status copy_attributes(int fd, const struct file *old,
				   const char *path, bool acls)
{
	static char names[XATTR_LIST_MAX];
	ssize_t size = listxattr(path, names, sizeof(names));

	if (size < 0 && errno != EOPNOTSUPP)
		return refuse_loss(old, "attributes", "");
	for (ssize_t at = 0; at < size; at += strlen(names + at) + 1) {
		const char *name = names + at;

		if (is_acl(name) == acls && !is_about_contents(name) &&
		    !copy_attribute(fd, path, name))
			return refuse_loss(old, "attribute ", name);
	}
	return STATUS_OK;
}

/* Some file systems fix the owner and mode, and refuse even to repeat them. */
static enum status copy_owner(int fd, const struct file *old)
{
	struct stat now;

	if (fstat(fd, &now))
		return fail_errno("create", old->name);
	if (now.st_uid != old->stat.st_uid &&
	    fchown(fd, old->stat.st_uid, (gid_t)-1))
		return refuse_loss(old, "owner", "");
	if (now.st_gid != old->stat.st_gid &&
	    fchown(fd, (uid_t)-1, old->stat.st_gid))
		return refuse_loss(old, "group", "");
	return STATUS_OK;
}

/* The set-ID bits do not pass to new contents. */
static enum status copy_mode(int fd, const struct file *old)
{
	mode_t mode = old->stat.st_mode & 0777;
	struct stat now;

	if (fstat(fd, &now) ||
	    ((now.st_mode & 0777) != mode && fchmod(fd, mode)))
		return refuse_loss(old, "mode", "");
	return STATUS_OK;
}

enum status replace_inherit(int fd, const struct file *old, const char *path,
			    bool secret)
{
	enum status status = copy_owner(fd, old);

	/* Permissions come last, since setting attributes takes write access. */
	if (!status)
		status = copy_attributes(fd, old, path, false);
	if (status || secret)
		return status;
	/* The directory may have given the new file an ACL that the old lacks. */
	fremovexattr(fd, ACL_ATTRIBUTE);
	status = copy_attributes(fd, old, path, true);
	return status ? status : copy_mode(fd, old);
}
