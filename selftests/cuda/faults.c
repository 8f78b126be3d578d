// SPDX-License-Identifier: GPL-2.0-only
/* Every call that the engine makes to the driver fails, each in its turn. */
#include <cuda.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../engines/job.h"
#include "gpu/gpu.h"
#include "ktap.h"
#include "standin/standin.h"

static struct job *job;

static void inject(const char *fault)
{
	setenv("LORENZ_STANDIN_FAIL", fault, 1);
	standin_restart();
}

static void inject_nth(const char *what, unsigned long nth, const char *suffix)
{
	char fault[64];

	snprintf(fault, sizeof(fault), "%s:%lu%s", what, nth, suffix);
	inject(fault);
}

/* Undoes what a refused release left, and says if there was nothing. */
static bool context_was_returned(void)
{
	unsigned int retained = standin_state().retained;

	inject("");
	for (unsigned int i = 0; i < retained; i++)
		cuDevicePrimaryCtxRelease(0);
	return !retained;
}

static bool failed_in(const struct standin_counters *seen, const char *function)
{
	return !strcmp(seen->last_injected, function);
}

static bool names_failed_call(void)
{
	struct standin_counters seen = standin_counters();

	return seen.injected && strstr(lorenz_error(), seen.last_injected);
}

/* With a driver that fails once, nothing may be left but what it refused. */
static bool ended_cleanly(unsigned long leaks_allowed)
{
	struct standin_counters seen = standin_counters();
	bool refused = failed_in(&seen, "cuDevicePrimaryCtxRelease");

	return (context_was_returned() || refused) && !seen.violations &&
	       !seen.freed_unwiped && seen.leaked <= leaks_allowed;
}

static bool open_fails(unsigned long nth)
{
	struct lorenz_engine *engine;
	bool passed;

	inject_nth("any", nth, "");
	passed = lorenz_engine_open(&engine, "cuda", 0) == -EIO && !engine &&
		 names_failed_call();
	return ended_cleanly(0) && passed;
}

static bool is_idle_and_wiped(void)
{
	struct standin_state state = standin_state();

	return !state.waiting && !state.unwiped_host && !state.unwiped_device;
}

static bool call_fails_once(unsigned long nth)
{
	struct lorenz_engine *engine = must_open("cuda");
	bool passed;

	inject_nth("any", nth, "");
	passed = job_run(job, engine) == -EIO && names_failed_call() &&
		 is_idle_and_wiped() && !job_run(job, engine);
	lorenz_engine_close(engine);
	return ended_cleanly(0) && passed;
}

/* The clean-up fails too, so that work is still queued at the next call. */
static bool call_fails_for_a_while(unsigned long nth)
{
	struct lorenz_engine *engine = must_open("cuda");
	bool passed = true;

	inject_nth("any", nth, "+");
	for (int i = 0; i < 2; i++)
		passed &= job_run(job, engine) == -EIO &&
			  !standin_state().unwiped_host &&
			  !standin_counters().violations;
	inject("");
	passed &= !job_run(job, engine) && is_idle_and_wiped();
	lorenz_engine_close(engine);
	return ended_cleanly(0) && passed;
}

static bool close_fails(unsigned long nth)
{
	struct lorenz_engine *engine = must_open("cuda");
	struct standin_counters seen;

	inject_nth("any", nth, "");
	lorenz_engine_close(engine);
	seen = standin_counters();
	return ended_cleanly(1) && seen.injected == 1;
}

/* A kernel's fault ends the context: all later calls give the same error. */
static bool kernel_faults(unsigned long nth)
{
	struct lorenz_engine *engine = must_open("cuda");
	bool passed = true;

	inject_nth("kernel", nth, "");
	for (int i = 0; i < 2; i++)
		passed &= job_run(job, engine) == -EIO &&
			  strstr(lorenz_error(), "CUDA_ERROR_LAUNCH_FAILED") &&
			  !standin_state().unwiped_host;
	lorenz_engine_close(engine);
	passed &= !standin_counters().violations;
	return context_was_returned() && passed;
}

/* The driver reports none of these faults, so the engine must notice them. */
static bool is_caught(const char *fault, unsigned long nth)
{
	struct lorenz_engine *engine = must_open("cuda");
	bool passed;

	inject_nth(fault, nth, "");
	passed = job_run(job, engine) == -EILSEQ && is_idle_and_wiped();
	lorenz_engine_close(engine);
	return ended_cleanly(0) && passed;
}

static bool launch_idles(unsigned long nth)
{
	return is_caught("idle", nth);
}

static bool copy_corrupts(unsigned long nth)
{
	return is_caught("corrupt", nth);
}

static void try_each(bool (*survives)(unsigned long nth), unsigned long count,
		     const char *name)
{
	bool passed = count;

	for (unsigned long nth = 1; nth <= count; nth++) {
		if (survives(nth))
			continue;
		ktap_note("at number %lu: %s", nth, lorenz_error());
		passed = false;
	}
	ktap_test(passed, "%s, at each of %lu points", name, count);
}

static void test_every_point(void)
{
	struct standin_counters opening, running, closing;
	struct lorenz_engine *engine;

	inject("");
	engine = must_open("cuda");
	opening = standin_counters();
	standin_restart();
	ktap_test(!job_run(job, engine), "with no error");
	running = standin_counters();
	standin_restart();
	lorenz_engine_close(engine);
	closing = standin_counters();

	try_each(open_fails, opening.calls, "an error while opening");
	try_each(call_fails_once, running.calls, "an error in a call");
	try_each(call_fails_for_a_while, running.calls, "lasting errors");
	try_each(kernel_faults, running.launches, "a kernel's fault");
	try_each(launch_idles, running.launches, "a launch that does nothing");
	try_each(copy_corrupts, running.launches, "a corrupted result");
	try_each(close_fails, closing.calls, "an error while closing");
}

static void test_refusal(const char *fault, int err, const char *words)
{
	struct lorenz_engine *engine;
	bool passed;

	inject(fault);
	passed = lorenz_engine_open(&engine, "cuda", 0) == err &&
		 strstr(lorenz_error(), words);
	if (!passed)
		ktap_note("%s", lorenz_error());

	engine = must_open("auto");
	passed &= job_passes(engine, (struct shape){ 2, 512, 512, 8 }) &&
		  !strstr(lorenz_engine_device(engine), STANDIN_NAME);
	lorenz_engine_close(engine);
	ktap_test(ended_cleanly(0) && passed,
		  "%s: cuda says \"%s\", and auto takes the CPU", fault, words);
}

/* The thread that is left in the stand-in holds its lock, so this comes last. */
static void test_hang(void)
{
	struct lorenz_engine *engine;
	int first;

	setenv("LORENZ_GPU_GRACE_MS", "1000", 1);
	engine = must_open("cuda");
	inject("hang");
	first = job_run(job, engine);
	ktap_test(first == -ETIMEDOUT && job_run(job, engine) == first,
		  "a wait that never ends fails the call, and later ones");
	lorenz_engine_close(engine);
}

static pthread_t waiter;
static sem_t interrupted;

static void note_signal(int number)
{
	sem_post(&interrupted);
}

/* The signals far outnumber the hundred ticks of the deadline. */
static int pester_waiter(struct lz_gpu *gpu, struct lz_slot *unused)
{
	for (int i = 0; i < 500 && !gpu->watchdog.expired; i++) {
		usleep(50);
		pthread_kill(waiter, SIGUSR1);
		sem_wait(&interrupted);
	}
	return 0;
}

static void test_signals(void)
{
	struct sigaction action = { .sa_handler = note_signal };
	struct lorenz_engine *engine = must_open("cuda");

	waiter = pthread_self();
	sem_init(&interrupted, 0, 0);
	sigaction(SIGUSR1, &action, NULL);
	ktap_test(!lz_watchdog_run((struct lz_gpu *)engine, pester_waiter,
				   NULL),
		  "signals do not use up the deadline of a wait");
	lorenz_engine_close(engine);
}

static void test_second_device(void)
{
	struct lorenz_engine *engine;
	bool passed;

	setenv("LORENZ_STANDIN_DEVICES", "2", 1);
	inject("corrupt:1");
	engine = must_open("cuda");
	passed = standin_counters().injected && !job_run(job, engine);
	lorenz_engine_close(engine);
	passed &= lorenz_engine_open(&engine, "cuda:2", 0) == -ENODEV;
	unsetenv("LORENZ_STANDIN_DEVICES");
	ktap_test(ended_cleanly(0) && passed,
		  "a first GPU that is wrong does not hide the second");
}

int main(void)
{
	int status;

	setenv("LORENZ_GPU_THRESHOLD", "1", 1);
	setenv("OCL_ICD_VENDORS", "/nonexistent", 1);
	/* The job has more lanes than the streams hold, so one is used twice. */
	job = job_new((struct shape){ 4 * 256 + 1, 1, 2, 8 });
	test_every_point();

	test_refusal("cuInit:1+=100", -ENODEV, "no NVIDIA GPU");
	test_refusal("cuInit:1+=803", -ENODEV, "reboot");
	test_refusal("cuInit:1+=12345", -EIO, "unnamed error (12345)");
	test_refusal("cuMemAlloc:1+=2", -ENOMEM, "out of GPU or pinned memory");
	test_refusal("cuModuleLoadDataEx:1+=218", -ENODEV,
		     "refused the kernel");
	test_refusal("cuModuleLoadDataEx:1+=221", -ENODEV, "ptxjitcompiler");
	test_refusal("cuModuleLoadDataEx:1+=222", -ENODEV, "CUDA 11.0");
	test_refusal("corrupt", -EIO, "known-answer test");
	test_second_device();
	test_signals();
	test_hang();
	job_free(job);
	status = ktap_finish();
	fflush(stdout);
	_exit(status);
}
