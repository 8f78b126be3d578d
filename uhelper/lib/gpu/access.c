// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Reaching a GPU's driver, and what may keep a process from it. */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>

#include "gpu.h"

int lz_gpu_load_driver(void **library, const char *file, const char *name,
		       atomic_uint *started)
{
	unsigned int now = lz_fork_generation(), then = *started;

	if (then && then != now)
		return lz_fail(
			-ENODEV,
			"the %s driver does not survive fork(): open no GPU before it, or exec after it",
			name);
	/* A driver starts threads of its own, so it is never unloaded. */
	*library = dlopen(file, RTLD_NOW | RTLD_NODELETE);
	if (!*library)
		return lz_fail(-ENODEV, "no %s driver: %s", name, dlerror());
	*started = now;
	return 0;
}

void *lz_gpu_look_up(void *library, const char *symbol, const char **missing)
{
	void *address = dlsym(library, symbol);

	if (!address)
		*missing = symbol;
	return address;
}

bool lz_gpu_node_exists(void)
{
	glob_t nodes;

	if (glob(LZ_GPU_NODES, GLOB_BRACE, NULL, &nodes))
		return false;
	globfree(&nodes);
	return true;
}

/* Unlike open(), faccessat() wakes no GPU. It still heeds the device cgroup. */
static int refusal(const char *path)
{
	return faccessat(AT_FDCWD, path, R_OK | W_OK, AT_EACCESS) ? errno : 0;
}

bool lz_gpu_blame_nodes(const char *pattern)
{
	bool shut = false;
	glob_t nodes;

	if (glob(pattern, GLOB_BRACE, NULL, &nodes))
		return false;
	for (size_t i = 0; i < nodes.gl_pathc && !shut; i++) {
		int error = refusal(nodes.gl_pathv[i]);

		shut = error == EACCES || error == EPERM;
		if (!shut)
			continue;
		lz_fail(0, "%s; this process may not open %s: %s",
			lorenz_error(), nodes.gl_pathv[i],
			error == EACCES ? "join the group that owns it" :
					  "allow it in the sandbox");
	}
	globfree(&nodes);
	return shut;
}
