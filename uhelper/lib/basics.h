/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* What the library and the project's programs all need. It is not installed. */
#ifndef LORENZ_BASICS_H
#define LORENZ_BASICS_H

#include <stddef.h>
#include <time.h>
#include <unistd.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(n) __attribute__((__format__(printf, n, n + 1)))
#define NORETURN __attribute__((__noreturn__))

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

static inline double seconds_of(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static inline double seconds_now(void)
{
	return seconds_of(CLOCK_MONOTONIC);
}

struct lz_error {
	char text[512];
};

/* This is what lorenz_error() gives. Copy it to keep a reason for later. */
extern __thread struct lz_error lz_last_error;

/* Sets this thread's lorenz_error() and returns @err, a negative errno. */
int lz_fail(int err, const char *format, ...) PRINTF_LIKE(2);

/* Counts the CPUs that this process may use, within any quota of its cgroup. */
unsigned int usable_cores(void);

/* Returns that quota in CPUs, or UINT_MAX. @root is "" for the running system. */
unsigned int lz_cpu_quota(const char *root);

/* This is a comparison function for qsort(). */
static inline int compare_doubles(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

#endif
