// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Opening engines by name. */
#include <errno.h>

#include "engine.h"

#define MAX_INDEX_DIGITS 4

const char *lorenz_version(void)
{
	return LORENZ_VERSION;
}

const char *lz_after_family(const char *family, const char *name)
{
	size_t length = strlen(family);

	if (strncmp(name, family, length) != 0)
		return NULL;
	return !name[length] || name[length] == ':' ? name + length : NULL;
}

static int open_named(struct lorenz_engine **engine, const char *name,
		      unsigned int threads)
{
	const char *cpu = lz_after_family("cpu", name);
	const char *cuda = lz_after_family("cuda", name);
	const char *gpu = cuda ?: lz_after_family("opencl", name);
	lz_open_fn *open_device = cuda ? lz_cuda_open : lz_opencl_open;
	struct lz_pick pick = { 0 };
	int err;

	if (!strcmp(name, "auto"))
		return lz_auto_open(engine, threads);
	if (gpu && !*gpu)
		return lz_first_device_open(engine, open_device);

	if (gpu && strlen(gpu + 1) <= MAX_INDEX_DIGITS &&
	    lz_parse_number(&pick.index, gpu + 1, 0, UINT32_MAX)) {
		err = open_device(engine, &pick);
	} else if (cpu) {
		err = lz_cpu_open(engine, *cpu ? cpu + 1 : NULL, threads);
	} else if (!strcmp(name, "kernel")) {
		err = lz_kernel_open(engine);
	} else {
		err = lz_fail(
			-EINVAL,
			"unknown engine '%.40s': use auto, cpu, cuda, opencl or kernel",
			name);
	}
	return err ?: lz_engine_admit(engine);
}

int lz_engine_open(struct lorenz_engine **engine, const char *name,
		   unsigned int threads)
{
	if (!engine)
		return lz_fail(-EINVAL, "the place for the engine is NULL");
	*engine = NULL;
	if (!name)
		return lz_fail(-EINVAL, "the engine's name is NULL");
	if (threads > LORENZ_MAX_THREADS)
		return lz_fail(-EINVAL, "%u threads asked for; the limit is %d",
			       threads, LORENZ_MAX_THREADS);
	if (sodium_init() < 0)
		return lz_fail(-EIO, "libsodium failed to start");
	return lz_keep_error_unless_failed(open_named(engine, name, threads));
}

int lorenz_engine_open(struct lorenz_engine **engine, const char *name,
		       unsigned int threads)
{
	int err = lz_engine_open(engine, name, threads);

	if (err == -ENXIO)
		return -ENODEV;
	return err == -EILSEQ ? -EIO : err;
}
