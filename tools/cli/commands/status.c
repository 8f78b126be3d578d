// SPDX-License-Identifier: GPL-2.0-only
/* status: what each engine finds here. It never loads the module. */
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "commands.h"
#include "engine.h"
#include "kernel/afalg.h"
#include "kernel/diagnose.h"
#include "kernel/drivers.h"
#include "kernel/status.h"

#define LABEL "%-10s"

static void PRINTF_LIKE(2) show(const char *label, const char *format, ...)
{
	va_list args;

	printf(LABEL, label);
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	putchar('\n');
}

static void show_cpu(void)
{
	unsigned int cores = usable_cores();
	struct lorenz_engine *engine;

	if (lorenz_engine_open(&engine, "cpu", 1)) {
		show("cpu:", "unusable: %s", lorenz_error());
		return;
	}
	printf(LABEL "%s on %u core%s; back ends:", "cpu:",
	       lorenz_engine_device(engine), cores, cores == 1 ? "" : "s");
	for (unsigned int i = 0; lorenz_cpu_backend(i); i++)
		printf(" %s", lorenz_cpu_backend(i));
	putchar('\n');
	lorenz_engine_close(engine);
}

static void show_gpu(void)
{
	struct lorenz_engine *engine;
	int err = lz_any_gpu_open(&engine);

	if (err)
		show("gpu:", "%s: %s", err == -ENODEV ? "none" : "unusable",
		     lorenz_error());
	else
		show("gpu:", "%s",
		     *engine->passed_over.text ? engine->passed_over.text :
						 engine->device);
	lorenz_engine_close(engine);
}

/* Binding to a name would load the module, so without it a socket must do. */
static int probe_af_alg(bool loaded)
{
	int fd;

	if (loaded)
		return lz_afalg_probe("lorenz");
	fd = socket(AF_ALG, SOCK_SEQPACKET, 0);
	if (fd < 0)
		return lz_diagnose_socket("", errno);
	close(fd);
	return lz_diagnose_restriction("");
}

static void show_af_alg(bool loaded)
{
	if (probe_af_alg(loaded))
		show("af_alg:", "unusable: %s", lorenz_error());
	else
		show("af_alg:", loaded ? "usable" : "present");
}

static void show_drivers(void)
{
	static const char *const variants[] = { "lorenz", "plorenz", "lorenz16",
						"plorenz16" };
	struct lz_driver drivers[LZ_MAX_DRIVERS];
	size_t count = lz_kernel_drivers(drivers);

	puts("drivers:");
	for (size_t v = 0; v < ARRAY_SIZE(variants); v++)
		for (size_t i = 0; i < count; i++)
			if (!strcmp(drivers[i].variant, variants[v]))
				printf("  %-20s priority %d%s\n",
				       drivers[i].name, drivers[i].priority,
				       drivers[i].async ? ", asynchronous" :
							  "");
}

static void show_threshold(const char *name, uint32_t lanes)
{
	if (lanes == LZ_THRESHOLD_NEVER)
		printf("  %-20s never\n", name);
	else
		printf("  %-20s %u lanes\n", name, lanes);
}

static void show_helper(const struct lz_status *status)
{
	if (status->attached)
		show("helper:", "%s, engine %s, %u of %u jobs in flight",
		     status->stalled ? "stalled" : "attached", status->engine,
		     status->jobs, status->max_jobs);
	else
		show("helper:", "none attached; batches run in the kernel");
	show_threshold("threshold", status->threshold);
	show_threshold("threshold16", status->threshold16);
	printf("  %-20s %u ms\n", "timeout", status->timeout_ms);
}

static void show_counters(const struct lz_status *status)
{
	puts("counters:");
	for (unsigned int i = 0; i <= LORENZ_C_MAX; i++)
		if (lz_counter_name(i))
			printf("  %-20s %" PRIu64 "\n", lz_counter_name(i),
			       (uint64_t)status->counters[i]);
}

enum status command_status(void)
{
	bool loaded = lz_module_loaded("");
	struct lz_status status;

	show_cpu();
	show_gpu();
	show_af_alg(loaded);
	if (!loaded) {
		lz_diagnose_absent("");
		show("module:", "%s", lorenz_error());
		show("helper:", "none, without the module");
		return STATUS_OK;
	}

	show("module:", "loaded");
	show_drivers();
	if (lz_kernel_status(&status)) {
		show("helper:", "unknown: %s", lorenz_error());
		return STATUS_OK;
	}
	show_helper(&status);
	show_counters(&status);
	return STATUS_OK;
}
