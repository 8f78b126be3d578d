// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the devices of each engine, and examines each in a process of its own. A
 * driver that crashes or hangs then spoils only its own finding.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "kernel/diagnose.h"
#include "kernel/status.h"

_Static_assert(sizeof(struct finding) <= PIPE_BUF, "it is sent in one piece");

#define set_text(field, ...) snprintf(field, sizeof(field), __VA_ARGS__)

/* In the child, the pipe to its parent. */
static int to_parent;

static void send_finding(const struct finding *finding)
{
	if (write(to_parent, finding, sizeof(*finding)) < 0)
		_exit(EXIT_FAILURE);
}

static enum verdict judge(struct finding *finding, struct lorenz_engine *engine,
			  int err)
{
	if (!err)
		err = examine(finding->results, engine,
			      !strcmp(finding->engine, "cpu"));
	lorenz_engine_close(engine);
	if (!err)
		return RIGHT;
	return err == -EILSEQ ? WRONG : UNCHECKED;
}

static enum verdict examine_cpu(struct finding *finding)
{
	FILE *cpuinfo = fopen("/proc/cpuinfo", "re");
	struct lorenz_engine *engine;
	char line[256];
	int err;

	set_text(finding->device, "this CPU");
	while (cpuinfo && fgets(line, sizeof(line), cpuinfo) &&
	       sscanf(line, "model name : %127[^\n]", finding->device) != 1)
		continue;
	if (cpuinfo)
		fclose(cpuinfo);
	set_text(finding->driver, "%s", lorenz_cpu_backend(0));
	err = lz_engine_open(&engine, "cpu", 0);
	return judge(finding, engine, err);
}

/* The thresholds are the module's own, at which it offloads to its helper. */
static enum verdict examine_module(struct finding *finding)
{
	struct lorenz_engine *engine;
	struct lz_status status;
	enum verdict verdict;
	int err;

	/* Opening the engine would load the module. */
	if (!lz_module_loaded("")) {
		lz_diagnose_absent("");
		return ABSENT;
	}
	set_text(finding->device, "lorenz.ko");
	err = lz_engine_open(&engine, "kernel", 0);
	if (!err)
		set_text(finding->driver, "%s", engine->device);
	verdict = judge(finding, engine, err);
	if (verdict == RIGHT && !lz_kernel_status(&status) && status.attached) {
		set_text(finding->device, "lorenz.ko, with a helper on %s",
			 status.engine);
		finding->results[0].threshold = status.threshold16;
		finding->results[1].threshold = status.threshold;
	}
	return verdict;
}

static enum verdict examine_gpu(struct finding *finding)
{
	struct lorenz_engine *engine = NULL;
	int err = finding->open_gpu(&engine, &finding->pick);

	if (!err) {
		set_text(finding->device, "%s", engine->device);
		set_text(finding->driver, "%s", engine->driver);
		/* The names are worth having even if the driver now crashes. */
		send_finding(finding);
		err = lz_engine_admit(&engine);
	}
	return judge(finding, engine, err);
}

/* Asking for a device that no driver has counts the devices and opens none. */
static enum verdict count_gpus(struct finding *finding)
{
	struct lz_pick first = { .gpus_only = true };
	struct lorenz_engine *engine = NULL;
	int err;

	finding->pick.index = UINT_MAX;
	err = finding->open_gpu(&engine, &finding->pick);
	/* With devices of other kinds only, this gives the reason why. */
	if (finding->pick.devices && !finding->pick.gpus)
		err = finding->open_gpu(&engine, &first);
	lorenz_engine_close(engine);
	return err == -ENODEV ? ABSENT : UNCHECKED;
}

static NORETURN void run_child(struct finding *finding,
			       enum verdict (*work)(struct finding *finding))
{
	/* Whatever a driver prints must stay out of the report. */
	dup2(STDERR_FILENO, STDOUT_FILENO);
	finding->verdict = work(finding);
	if (finding->verdict != RIGHT)
		lz_error_save(&finding->reason);
	finding->complete = true;
	send_finding(finding);
	_exit(EXIT_SUCCESS);
}

static void find_apart(struct finding *finding,
		       enum verdict (*work)(struct finding *finding))
{
	int ends[2] = { -1, -1 }, status = 0;
	pid_t child;

	fflush(stdout);
	child = pipe2(ends, O_CLOEXEC) ? -1 : fork();
	to_parent = ends[1];
	if (!child)
		run_child(finding, work);
	if (child < 0)
		set_text(finding->reason.text, "cannot start a process: %s",
			 strerror(errno));
	close(ends[1]);
	while (!finding->complete &&
	       read(ends[0], finding, sizeof(*finding)) > 0)
		continue;
	close(ends[0]);
	/* One that has finished is not waited for: a driver may be holding it. */
	if (child < 0 || finding->complete)
		return;
	waitpid(child, &status, 0);
	set_text(finding->reason.text, "its driver ended the process: %s",
		 WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) :
				       "it called exit()");
}

static const struct {
	const char *name;
	enum verdict (*begin)(struct finding *finding);
	lz_open_fn *open_gpu;
} families[] = {
	{ "cpu", examine_cpu },
	{ "kernel", examine_module },
	{ "cuda", count_gpus, lz_cuda_open },
	{ "opencl", count_gpus, lz_opencl_open },
};

const char *survey_family_name(unsigned int family)
{
	return family < ARRAY_SIZE(families) ? families[family].name : NULL;
}

void survey(unsigned int family, finding_fn *found, void *context)
{
	struct finding whole = { .open_gpu = families[family].open_gpu };

	set_text(whole.engine, "%s", families[family].name);
	find_apart(&whole, families[family].begin);
	if (!whole.pick.gpus)
		found(&whole, context);
	for (unsigned int i = 0; i < whole.pick.devices; i++) {
		struct finding device = {
			.open_gpu = whole.open_gpu,
			.pick = { .index = i, .gpus = whole.pick.gpus },
		};

		set_text(device.engine, "%s:%u", families[family].name, i);
		find_apart(&device, examine_gpu);
		found(&device, context);
	}
}
