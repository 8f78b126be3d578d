// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/errors.h"
#include "base/files.h"
#include "base/memory.h"
#include "base/sizes.h"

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
	size_t room = 0;

	if (!file)
		die("%s: %s", path, strerror(errno));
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
