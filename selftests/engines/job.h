/* SPDX-License-Identifier: GPL-2.0-only */
/* Random lanes, and what the CPU makes of them. */
#ifndef TEST_ENGINES_JOB_H
#define TEST_ENGINES_JOB_H

#include "lorenz.h"

/* Declares the two sides of a function that is linked with --wrap. */
#define LINKED(role, name) \
	typeof(name) role##_##name __asm__("__" #role "_" #name)

struct shape {
	size_t lanes;
	size_t shortest, longest;
	uint32_t steps;
};

struct job;

/* Lanes of different keys and directions, in place or not, and unaligned. */
struct job *job_new(struct shape shape);
void job_free(struct job *job);

/*
 * Runs the job afresh. Returns the engine's error, or JOB_WRONG if it reported
 * success with any byte, state, pointer or length wrong.
 */
#define JOB_WRONG 1
int job_run(struct job *job, struct lorenz_engine *engine);

/* Makes a job, runs it and frees it. */
bool job_passes(struct lorenz_engine *engine, struct shape shape);

/* These end the test program if they fail. */
struct lorenz_engine *must_open(const char *name);
void *must_have(void *allocated);

#endif
