// SPDX-License-Identifier: GPL-2.0-only
/*
 * Finds the devices of each engine, and examines each in a process of its own. A
 * driver that crashes or hangs then spoils only its own finding.
 */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"
#include "kernel/kernel.h"

_Static_assert(sizeof(struct finding) <= PIPE_BUF, "it is sent in one piece");

#define set_text(field, ...) snprintf(field, sizeof(field), __VA_ARGS__)

/* A child sends its findings to its parent through this pipe. */
static int to_parent;

static void send_finding(const struct finding *finding)
{
	if (write(to_parent, finding, sizeof(*finding)) < 0)
		_exit(EXIT_FAILURE);
}

/* The engine is left open: a driver that crashed in closing would hide this. */
static enum verdict judge(struct finding *finding, struct lorenz_engine *engine,
			  int err)
{
	if (!err)
		err = examine(finding->results, engine,
			      !strcmp(finding->engine, "cpu"));
	if (!err)
		return RIGHT;
	return err == -EILSEQ ? WRONG : UNCHECKED;
}

static enum verdict examine_cpu(struct finding *finding)
{
	FILE *cpuinfo = fopen("/proc/cpuinfo", "re");
	struct lorenz_engine *engine;
	char line[256], *model = NULL;
	int err;

	while (cpuinfo && fgets(line, sizeof(line), cpuinfo) &&
	       sscanf(line, "model name : %m[^\n]", &model) != 1)
		continue;
	if (cpuinfo)
		fclose(cpuinfo);
	set_text(finding->device, "%s", model ? model : "this CPU");
	free(model);
	set_text(finding->driver, "%s", lorenz_cpu_backend(0));
	err = lz_engine_open(&engine, "cpu", 0);
	return judge(finding, engine, err);
}

/*
 * The kernel quietly redoes the work of a helper that fails, so right bytes
 * alone do not show that the helper is right. A helper may also have been given
 * no work, so the finding says what share it ran.
 */
static enum verdict judge_helper(struct finding *finding,
				 const struct lz_status *before)
{
	struct lz_status after;
	double total = 0, offloaded;

	if (lz_kernel_status(&after))
		return UNCHECKED;
	if (!after.attached ||
	    after.counters[LORENZ_C_FALLBACK_BATCHES] !=
		    before->counters[LORENZ_C_FALLBACK_BATCHES]) {
		lz_fail(0,
			"its helper, on %s, failed or stopped meanwhile: see lorenzd's log",
			before->engine);
		return UNCHECKED;
	}
	finding->results[0].threshold = after.threshold16;
	finding->results[1].threshold = after.threshold;
	for (int i = 0; i < EXAMINATIONS; i++)
		total += 2.0 * LZ_SEGMENT_SIZE *
			 (double)finding->results[i].lanes;
	offloaded = (double)(after.counters[LORENZ_C_OFFLOADED_BYTES] -
			     before->counters[LORENZ_C_OFFLOADED_BYTES]);
	set_text(finding->device,
		 "lorenz.ko; its helper, on %s, ran %.0f%% of the bytes",
		 after.engine, 100 * MIN(offloaded / total, 1));
	return RIGHT;
}

static enum verdict examine_module(struct finding *finding)
{
	struct lorenz_engine *engine;
	struct lz_status before;
	enum verdict verdict;
	bool has_helper;
	int err;

	/* Opening the engine would load the module. */
	if (!lz_module_loaded("")) {
		lz_diagnose_absent("");
		return ABSENT;
	}
	has_helper = !lz_kernel_status(&before) && before.attached;
	set_text(finding->device, "lorenz.ko");
	err = lz_engine_open(&engine, "kernel", 0);
	if (!err)
		set_text(finding->driver, "%s", engine->device);
	verdict = judge(finding, engine, err);
	return verdict == RIGHT && has_helper ? judge_helper(finding, &before) :
						verdict;
}

static enum verdict examine_gpu(struct finding *finding)
{
	struct lorenz_engine *engine = NULL;
	int err = finding->open_gpu(&engine, &finding->pick);

	set_text(finding->device, "%s", finding->pick.device);
	set_text(finding->driver, "%s", finding->pick.driver);
	if (!err) {
		/* The names go out now, in case the driver crashes later. */
		send_finding(finding);
		lz_engine_init(engine);
		err = lz_selftest(engine);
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
	/* Where no device is a GPU, asking for one gets the reason why not. */
	if (finding->pick.devices && !finding->pick.gpus)
		err = finding->open_gpu(&engine, &first);
	lorenz_engine_close(engine);
	return err == -ENODEV ? ABSENT : UNCHECKED;
}

static NORETURN void run_child(struct finding *finding,
			       enum verdict (*work)(struct finding *finding))
{
	prctl(PR_SET_PDEATHSIG, SIGKILL, 0, 0, 0);
	/* Whatever a driver prints must stay out of the report. */
	dup2(STDERR_FILENO, STDOUT_FILENO);
	finding->verdict = work(finding);
	if (finding->verdict != RIGHT)
		set_text(finding->reason, "%s", lorenz_error());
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
		set_text(finding->reason, "cannot start a process: %s",
			 strerror(errno));
	close(ends[1]);
	while (!finding->complete &&
	       read(ends[0], finding, sizeof(*finding)) > 0)
		continue;
	close(ends[0]);
	/* A child that has finished is not waited for: its driver may hang. */
	if (child < 0 || finding->complete)
		return;
	waitpid(child, &status, 0);
	set_text(finding->reason, "its driver ended the process: %s",
		 WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) :
				       "it called exit()");
}

static const struct family {
	const char *name;
	enum verdict (*begin)(struct finding *finding);
	lz_open_fn *open_gpu;
} families[] = {
	{ "cpu", examine_cpu },
	{ "kernel", examine_module },
	{ "cuda", count_gpus, lz_cuda_open },
	{ "opencl", count_gpus, lz_opencl_open },
};

static void survey_family(const struct family *family,
			  void (*found)(const struct finding *finding))
{
	struct finding whole = { .open_gpu = family->open_gpu };

	set_text(whole.engine, "%s", family->name);
	find_apart(&whole, family->begin);
	if (!whole.pick.gpus || whole.verdict != ABSENT)
		found(&whole);
	for (unsigned int i = 0; i < whole.pick.devices; i++) {
		struct finding device = {
			.open_gpu = whole.open_gpu,
			.pick = { .index = i, .gpus = whole.pick.gpus },
		};

		set_text(device.engine, "%s:%u", family->name, i);
		find_apart(&device, examine_gpu);
		found(&device);
	}
}

void survey(const char *engine, void (*found)(const struct finding *finding))
{
	for (size_t i = 0; i < ARRAY_SIZE(families); i++)
		if (!strcmp(engine, "auto") ||
		    !strcmp(engine, families[i].name))
			survey_family(&families[i], found);
}
