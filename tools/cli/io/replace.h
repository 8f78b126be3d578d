/* SPDX-License-Identifier: GPL-2.0-only */
/* What it takes for a new file to stand in for an old one. */
#ifndef CLI_REPLACE_H
#define CLI_REPLACE_H

#include "file.h"

/*
 * Keeps other runs of the command from replacing @path, until @old is closed.
 * @old comes with its name and its stat filled in.
 */
enum status replace_lock(struct file *old, const char *path);

/*
 * Gives the file @fd the owner, group and extended attributes of @old, which is
 * at @path, and unless it is @secret the mode and ACL too. Otherwise it refuses.
 */
enum status replace_inherit(int fd, const struct file *old, const char *path,
			    bool secret);

#endif
