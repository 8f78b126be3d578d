// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* A count costs no system call, and is not fooled by a reused process ID. */
#include <pthread.h>

#include "fork.h"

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
