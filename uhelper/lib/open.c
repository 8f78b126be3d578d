// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* Opening engines by name. */
#include <errno.h>
#include <stdlib.h>

#include "auto.h"
#include "engine.h"

#define MAX_INDEX_DIGITS 4

const char *lorenz_version(void)
{
	return LORENZ_VERSION;
}

/* What follows @prefix in @name; NULL if it does not begin so. */
static const char *after(const char *prefix, const char *name)
{
	return strncmp(name, prefix, strlen(prefix)) ? NULL :
						       name + strlen(prefix);
}

static bool is_index(const char *text)
{
	size_t digits = strspn(text, "0123456789");

	return digits && digits <= MAX_INDEX_DIGITS && !text[digits];
}

static int open_named(struct lorenz_engine **engine, const char *name,
		      unsigned int threads)
{
	const char *backend = after("cpu:", name);
	const char *index = after("opencl:", name);

	if (!strcmp(name, "cpu") || backend)
		return lz_cpu_open(engine, backend, threads);
	if (!strcmp(name, "cuda"))
		return lz_cuda_open(engine);
	if (!strcmp(name, "opencl"))
		return lz_opencl_open(engine, 0);
	if (index && is_index(index))
		return lz_opencl_open(engine, strtoul(index, NULL, 10));
	if (!strcmp(name, "kernel"))
		return lz_kernel_open(engine);
	return lz_fail(
		-EINVAL,
		"unknown engine '%.40s': use auto, cpu, cuda, opencl or kernel",
		name);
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
	if (!strcmp(name, "auto"))
		return lz_auto_open(engine, threads);
	return open_named(engine, name, threads) ?: lz_engine_admit(engine);
}

int lorenz_engine_open(struct lorenz_engine **engine, const char *name,
		       unsigned int threads)
{
	int err = lz_engine_open(engine, name, threads);

	return err == -EILSEQ ? -EIO : err;
}
