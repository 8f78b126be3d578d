// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The cpu engine: the back ends that this CPU can run, on several threads. */
#include <errno.h>
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "engine.h"

/* A thread's share is at least this long, or waking it would not pay. */
#define SHARE_NS 50000

/*
 * A long batch can refill the places of lanes that end early, while many
 * batches keep the threads evenly loaded.
 */
#define BATCHES_PER_THREAD 16

struct cpu_engine {
	struct lorenz_engine engine;
	const struct lz_backend *backend;
	struct lz_pool *pool;
};

/* A task has either lanes or segments, which the threads take in batches. */
struct cpu_task {
	const struct lz_backend *backend;
	struct lz_lane *lanes;
	const struct segments *segments;
	size_t count, batch;
	u32 steps;
	atomic_size_t next;
};

const struct lz_backend *lz_usable_backend(unsigned int index)
{
	const struct lz_backend *usable[5];
	unsigned int count = 0;

#if defined(__x86_64__)
	/* These builtins also check that the system saves the registers. */
	__builtin_cpu_init();
	if (__builtin_cpu_supports("avx2")) {
		if (__builtin_cpu_supports("avx512f") &&
		    __builtin_cpu_supports("avx512bw"))
			usable[count++] = &lz_backend_avx512;
		usable[count++] = &lz_backend_avx2;
	}
	usable[count++] = &lz_backend_sse2;
#elif defined(__AARCH64EL__)
	usable[count++] = &lz_backend_neon;
#endif
	usable[count++] = &lz_backend_scalar;
	usable[count++] = &lz_backend_generic;
	return index < count ? usable[index] : NULL;
}

const char *lorenz_cpu_backend(unsigned int index)
{
	const struct lz_backend *backend = lz_usable_backend(index);

	return backend ? backend->name : NULL;
}

static void work(void *arg)
{
	struct lz_lane started[LZ_MAX_LANES];
	struct cpu_task *task = arg;
	struct lz_scratch scratch;
	fenv_t callers;

	fegetenv(&callers);
	fesetenv(FE_DFL_ENV);
	for (;;) {
		size_t first = atomic_fetch_add(&task->next, task->batch);
		size_t count;

		if (first >= task->count)
			break;
		count = MIN(task->batch, task->count - first);
		if (task->segments)
			lz_segment_lanes(started, task->segments, first, count);
		lz_advance(task->backend, &scratch,
			   task->segments ? started : task->lanes + first,
			   count, task->steps, LZ_UNBOUNDED);
	}
	fesetenv(&callers);
	lz_wipe(started, sizeof(started));
	lz_wipe(&scratch, sizeof(scratch));
	sodium_stackzero(LZ_SPILL_SIZE);
}

double lz_cpu_seconds(const struct lorenz_engine *engine, u64 bytes, u32 steps)
{
	const struct cpu_engine *cpu = (const struct cpu_engine *)engine;

	return (double)bytes * steps * cpu->backend->step_ns * 1e-9 /
	       (double)engine->width;
}

static void run_task(struct cpu_engine *cpu, struct cpu_task *task, u64 bytes)
{
	const struct lz_backend *backend = cpu->backend;
	u64 shares = bytes / backend->width * backend->step_ns * task->steps /
		     SHARE_NS;

	shares = MIN(shares, howmany(task->count, task->batch));
	shares = MIN(shares, lz_pool_threads(cpu->pool));
	task->backend = backend;
	lz_pool_run(cpu->pool, shares ? shares - 1 : 0, work, task);
}

static int cpu_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			 size_t count, u32 steps)
{
	struct cpu_engine *cpu = (struct cpu_engine *)engine;
	struct cpu_task task = { .lanes = lanes,
				 .count = count,
				 .steps = steps };
	u64 bytes = 0;

	task.batch = cpu->backend->width *
		     (1 + count / (BATCHES_PER_THREAD * engine->width));
	for (size_t i = 0; i < count; i++)
		bytes += lanes[i].len;
	run_task(cpu, &task, bytes);
	return 0;
}

/* Each thread starts its own segments, so that the hashing is shared too. */
static int cpu_run_segments(struct lorenz_engine *engine,
			    const struct segments *segments)
{
	struct cpu_engine *cpu = (struct cpu_engine *)engine;
	struct cpu_task task = {
		.segments = segments,
		.count = segments->count,
		.batch = cpu->backend->width,
		.steps = segments->key->steps,
	};

	run_task(cpu, &task, segments->count * LZ_SEGMENT_SIZE);
	return 0;
}

static void cpu_close(struct lorenz_engine *engine)
{
	struct cpu_engine *cpu = (struct cpu_engine *)engine;

	lz_pool_free(cpu->pool);
	free(cpu);
}

static const struct engine_ops cpu_ops = {
	.run_lanes = cpu_run_lanes,
	.run_segments = cpu_run_segments,
	.close = cpu_close,
};

int lz_cpu_open(struct lorenz_engine **engine, const char *name,
		unsigned int threads)
{
	const struct lz_backend *backend;
	struct cpu_engine *cpu;
	unsigned int index = 0;

	do {
		backend = lz_usable_backend(index++);
	} while (backend && name && strcmp(backend->name, name) != 0);
	if (!backend)
		return lz_fail(
			-ENODEV,
			"this CPU has no back end '%.40s'; its best is %s",
			name, lorenz_cpu_backend(0));

	cpu = calloc(1, sizeof(*cpu));
	if (cpu)
		cpu->pool = lz_pool_new(threads ? threads : usable_cores());
	if (!cpu || !cpu->pool) {
		free(cpu);
		return lz_fail(-ENOMEM, "out of memory");
	}
	cpu->backend = backend;
	cpu->engine.ops = &cpu_ops;
	cpu->engine.width = (size_t)backend->width * lz_pool_threads(cpu->pool);
	snprintf(cpu->engine.device, sizeof(cpu->engine.device), "%s",
		 backend->name);
	*engine = &cpu->engine;
	return 0;
}
