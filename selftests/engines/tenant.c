// SPDX-License-Identifier: GPL-2.0-only
/*
 * Usage: tenant ENGINE. The library inside a program that forks, and that has
 * much thread-local storage.
 */
#include <errno.h>
#include <stdlib.h>
#include <sys/wait.h>

#include "engine.h"
#include "job.h"
#include "ktap.h"

#define THREADS 4
#define HANG_SECONDS 120

/*
 * This comes out of each thread's stack, and is more than a pool's thread
 * needs.
 */
__thread char ballast[300 * KIB];

static const char *name;
static struct lorenz_engine *engine;
static struct job *job;

static bool in_child(bool (*test)(void))
{
	pid_t child = fork();
	int status;

	if (!child) {
		alarm(HANG_SECONDS);
		_exit(!test());
	}
	return waitpid(child, &status, 0) == child && !status;
}

static bool closes(void)
{
	lorenz_engine_close(engine);
	return true;
}

static bool works(void)
{
	return !job_run(job, engine) && closes();
}

static bool opens_its_own(void)
{
	return !lorenz_engine_open(&engine, name, THREADS) && works();
}

static bool refuses(void)
{
	return job_run(job, engine) == -ENODEV &&
	       strstr(lorenz_error(), "fork()") && closes() &&
	       lorenz_engine_open(&engine, name, 0) == -ENODEV &&
	       strstr(lorenz_error(), "fork()");
}

static bool has_all_threads(void)
{
	struct lorenz_engine *single = must_open(name);
	bool passed = engine->width == THREADS * single->width;

	lorenz_engine_close(single);
	return passed;
}

int main(int argc, char **argv)
{
	bool on_cpu;

	if (argc != 2)
		return EXIT_FAILURE;
	name = argv[1];
	on_cpu = !strcmp(name, "cpu") || !strcmp(name, "auto");
	job = job_new((struct shape){ 300, 0, on_cpu ? 2000 : 9, 8 });

	lz_fail(0, "the caller's");
	if (lorenz_engine_open(&engine, name, THREADS))
		ktap_test(false, "%s", lorenz_error());
	else
		ktap_test(!job_run(job, engine) &&
				  !strcmp(lorenz_error(), "the caller's"),
			  "it works, and leaves lorenz_error() alone");
	if (!engine)
		return ktap_finish();

	if (on_cpu)
		ktap_test(has_all_threads(), "its threads have room to start");

	/* The lock is held, as by another thread in the middle of a call. */
	pthread_mutex_lock(&engine->lock);
	ktap_test(in_child(closes), "a child can close it");
	if (on_cpu)
		ktap_test(in_child(works) && in_child(opens_its_own),
			  "a child can use it, or open its own");
	else
		ktap_test(in_child(refuses), "a child is told that it cannot");
	pthread_mutex_unlock(&engine->lock);
	ktap_test(works(), "the parent goes on");
	job_free(job);
	return ktap_finish();
}
