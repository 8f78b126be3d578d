// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <sys/param.h>

#include "auto.h"
#include "engines.h"
#include "io/file.h"

/* One reads, one waits for the engine and one writes. */
#define SHARING_WORKERS 3

static enum status cannot_use(const struct engines *engines)
{
	return fail(STATUS_ENGINE, "cannot use the %s engine: %s",
		    engines->name, lorenz_error());
}

/* The kernel has only four variants. Find out before a password is typed. */
enum status engines_try_variant(const struct engines *engines,
				const struct lorenz_variant *variant)
{
	static const uint8_t zeros[LORENZ_IV_SIZE];
	char name[LORENZ_NAME_SIZE];
	struct lorenz_stream *stream;
	int err;

	lorenz_variant_name(variant, name);
	err = lorenz_stream_new(&stream, engines->first, name, LORENZ_ENCRYPT,
				zeros, sizeof(zeros), zeros);
	lorenz_stream_free(stream);
	return err ? cannot_use(engines) : STATUS_OK;
}

static void report_trouble(void *unused, const char *message)
{
	report("%s", message);
}

static int open_first(struct engines *engines, const char *name,
		      unsigned int threads)
{
	int err = lorenz_engine_open(&engines->first, name, threads);

	if (!err)
		lorenz_engine_set_log(engines->first, report_trouble, NULL);
	return err;
}

/*
 * Leaves the auto engine open only if it will use a GPU for this message. The
 * batches are sized once, so a message of unknown size stays on the CPU.
 */
static int consult_auto(struct engines *engines, unsigned int threads,
			const struct lorenz_variant *variant, uint64_t size)
{
	int err;

	engines->name = "cpu";
	if (!variant->segmented || size == SIZE_UNKNOWN)
		return 0;
	err = open_first(engines, "auto", threads);
	if (!err && !lz_auto_plan(engines->first, size, variant->steps))
		engines_close(engines);
	if (err || engines->first)
		engines->name = "auto";
	return err;
}

/*
 * On the CPU each worker has a single-threaded engine of its own, not a share
 * in a threaded one: then reading, writing and the MAC scale with the cipher.
 */
enum status engines_open(struct engines *engines, const char *name,
			 unsigned int threads,
			 const struct lorenz_variant *variant, uint64_t size)
{
	int err = 0;

	*engines = (struct engines){
		.name = name,
		.workers = threads ? threads : usable_cores(),
	};
	if (!strcmp(name, "auto"))
		err = consult_auto(engines, threads, variant, size);
	engines->shared = strncmp(engines->name, "cpu", strlen("cpu")) != 0;

	if (!variant->segmented)
		engines->workers = 1;
	else if (engines->shared)
		engines->workers = MIN(engines->workers, SHARING_WORKERS);

	if (!err && !engines->first)
		err = open_first(engines, engines->name, 1);
	return err ? cannot_use(engines) :
		     engines_try_variant(engines, variant);
}

void engines_close(struct engines *engines)
{
	lorenz_engine_close(engines->first);
	engines->first = NULL;
}

bool engines_caught(const struct engines *engines)
{
	return engines->first->caught;
}
