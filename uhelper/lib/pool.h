/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Threads that join the caller in one task at a time. */
#ifndef LORENZ_POOL_H
#define LORENZ_POOL_H

#include <pthread.h>

/* Starts a thread that leaves the program's signals to the program. */
int lz_thread_start(pthread_t *thread, size_t stack_size,
		    void *(*run)(void *arg), void *arg);

struct lz_pool;

/* @threads includes the caller. Where the system allows fewer, it has fewer. */
struct lz_pool *lz_pool_new(unsigned int threads);
void lz_pool_free(struct lz_pool *pool);
unsigned int lz_pool_threads(const struct lz_pool *pool);

/*
 * Calls @task here and on up to @helpers other threads, and waits for them.
 * Each call must go on until no work is left: late helpers are not started, and
 * the child of a fork() has none.
 */
void lz_pool_run(struct lz_pool *pool, unsigned int helpers,
		 void (*task)(void *arg), void *arg);

#endif
