// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The library's threads: how they start, and pools that share a task. */
#include <link.h>
#include <signal.h>
#include <stdlib.h>

#include "engine.h"

/*
 * Threads, locks and GPU drivers stay behind at a fork(), so forks are counted.
 * That costs no system call, and is not fooled by a reused process ID.
 */
static unsigned int generation = 1;

static void count_fork(void)
{
	generation++;
}

static void watch_forks(void)
{
	pthread_atfork(NULL, NULL, count_fork);
}

unsigned int lz_fork_generation(void)
{
	static pthread_once_t watching = PTHREAD_ONCE_INIT;

	pthread_once(&watching, watch_forks);
	return generation;
}

/* A pool's stacks are small, since the daemon locks them all into memory. */
#define STACK_SIZE (256 * 1024UL)

struct lz_pool {
	pthread_mutex_t lock;
	pthread_cond_t work, idle;
	void (*task)(void *arg);
	void *arg;
	unsigned int wanted, running;
	bool closing;
	unsigned int generation;
	unsigned int helpers;
	pthread_t helper[];
};

static void *help(void *arg)
{
	struct lz_pool *pool = arg;

	pthread_mutex_lock(&pool->lock);
	while (!pool->closing) {
		if (!pool->wanted) {
			pthread_cond_wait(&pool->work, &pool->lock);
			continue;
		}
		pool->wanted--;
		pool->running++;
		pthread_mutex_unlock(&pool->lock);
		pool->task(pool->arg);
		pthread_mutex_lock(&pool->lock);
		if (!--pool->running)
			pthread_cond_signal(&pool->idle);
	}
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

/* glibc carves the whole program's thread-local storage out of each stack. */
static int add_local_storage(struct dl_phdr_info *object, size_t size,
			     void *total)
{
	for (unsigned int i = 0; i < object->dlpi_phnum; i++) {
		if (object->dlpi_phdr[i].p_type == PT_TLS)
			*(size_t *)total += object->dlpi_phdr[i].p_memsz +
					    object->dlpi_phdr[i].p_align;
	}
	return 0;
}

int lz_thread_start(pthread_t *thread, size_t stack_size,
		    void *(*run)(void *arg), void *arg)
{
	sigset_t blocked, saved;
	pthread_attr_t attr;
	int err;

	dl_iterate_phdr(add_local_storage, &stack_size);
	/* A thread's own faults cannot go elsewhere, and drivers handle some. */
	sigfillset(&blocked);
	sigdelset(&blocked, SIGBUS);
	sigdelset(&blocked, SIGFPE);
	sigdelset(&blocked, SIGSEGV);
	pthread_sigmask(SIG_SETMASK, &blocked, &saved);
	pthread_attr_init(&attr);
	pthread_attr_setstacksize(&attr, stack_size);
	err = pthread_create(thread, &attr, run, arg);
	pthread_attr_destroy(&attr);
	pthread_sigmask(SIG_SETMASK, &saved, NULL);
	return -err;
}

struct lz_pool *lz_pool_new(unsigned int threads)
{
	struct lz_pool *pool;

	pool = calloc(1, sizeof(*pool) + threads * sizeof(pool->helper[0]));
	if (!pool)
		return NULL;
	pthread_mutex_init(&pool->lock, NULL);
	pthread_cond_init(&pool->work, NULL);
	pthread_cond_init(&pool->idle, NULL);
	pool->generation = lz_fork_generation();
	while (pool->helpers + 1 < threads &&
	       !lz_thread_start(&pool->helper[pool->helpers], STACK_SIZE, help,
				pool))
		pool->helpers++;
	return pool;
}

static bool left_behind(const struct lz_pool *pool)
{
	return pool->generation != lz_fork_generation();
}

static void dismiss(struct lz_pool *pool)
{
	pthread_mutex_lock(&pool->lock);
	pool->closing = true;
	pthread_cond_broadcast(&pool->work);
	pthread_mutex_unlock(&pool->lock);
	for (unsigned int i = 0; i < pool->helpers; i++)
		pthread_join(pool->helper[i], NULL);

	pthread_cond_destroy(&pool->idle);
	pthread_cond_destroy(&pool->work);
	pthread_mutex_destroy(&pool->lock);
}

void lz_pool_free(struct lz_pool *pool)
{
	if (!left_behind(pool))
		dismiss(pool);
	free(pool);
}

unsigned int lz_pool_threads(const struct lz_pool *pool)
{
	return pool->helpers + 1;
}

void lz_pool_run(struct lz_pool *pool, unsigned int helpers,
		 void (*task)(void *arg), void *arg)
{
	if (!helpers || left_behind(pool)) {
		task(arg);
		return;
	}
	pthread_mutex_lock(&pool->lock);
	pool->task = task;
	pool->arg = arg;
	pool->wanted = helpers;
	pthread_mutex_unlock(&pool->lock);
	for (unsigned int i = 0; i < helpers && i < pool->helpers; i++)
		pthread_cond_signal(&pool->work);

	task(arg);

	pthread_mutex_lock(&pool->lock);
	pool->wanted = 0;
	while (pool->running)
		pthread_cond_wait(&pool->idle, &pool->lock);
	pthread_mutex_unlock(&pool->lock);
}
