/* SPDX-License-Identifier: GPL-2.0-only */
/* Running lanes on the CPU. Each file here calls only those above its section. */
#ifndef LORENZ_CPU_H
#define LORENZ_CPU_H

#include "span.h"

#ifdef CONFIG_ARM64
#include <asm/ptrace.h>
#endif

/* fpu.c */

/* The kernel may park registers here between begin and end. */
struct lorenz_fpu {
#ifdef CONFIG_ARM64
	struct user_fpsimd_state parked;
#endif
};

/* Lists the floating-point back ends that this CPU can run, the widest last. */
unsigned int lorenz_fpu_backends(const struct lz_backend *list[]);

/*
 * Takes the FPU and sets it to round to nearest, whatever the task has chosen.
 * Returns false if it cannot be had here. Preemption must be off.
 */
bool lorenz_fpu_begin(struct lorenz_fpu *fpu);
void lorenz_fpu_end(struct lorenz_fpu *fpu);

/* section.c */

/* The memory of a section, a short stretch of work that is not preempted. */
struct lorenz_section {
	struct lz_scratch scratch;
	struct lz_lane lanes[LZ_MAX_LANES];
	struct lorenz_fpu fpu;
};

/* Call this in a task or a softirq. It disables preemption for the section. */
struct lorenz_section *lorenz_section_begin(void);

/*
 * Advances @lanes for about 100 microseconds, in integers if the FPU cannot be
 * used here. Returns whether they are all finished.
 */
bool lorenz_section_advance(struct lorenz_section *section,
			    const struct lz_backend *backend,
			    struct lz_lane *lanes, unsigned int count,
			    u32 steps);

/* Wipes the scratch and the first @used of the section's own lanes. */
void lorenz_section_end(struct lorenz_section *section, unsigned int used);

int lorenz_sections_init(void);
void lorenz_sections_exit(void);

/* Wipes the frames of the functions that the caller has returned from. */
void lorenz_wipe_stack(void);

/* run.c */

/* A pause is what happens between two sections. */
enum lorenz_pause {
	LORENZ_ATOMIC, /* nothing */
	LORENZ_YIELDING, /* other tasks may run */
	LORENZ_KILLABLE, /* the task may also be frozen, or be killed */
};

/* Freezes the task if suspend has waited for it. Returns -EINTR if it is killed. */
int lorenz_heed_signals(void);

/*
 * Runs @spans, which have one step count, to their ends. Allocates nothing, and
 * fails only if the task is killed, with -EINTR. Sequential spans are left
 * holding their last states.
 */
int lorenz_run(const struct lz_backend *backend, struct lorenz_span *spans,
	       unsigned int count, enum lorenz_pause pause);

/* Runs all of a request on the calling thread. */
int lorenz_run_request(const struct lz_backend *backend,
		       const struct lz_key *key, struct skcipher_request *req,
		       bool decrypt, enum lorenz_pause pause);

/* selftest.c */

#define LORENZ_MAX_BACKENDS 4

/*
 * Lists the back ends that this CPU can run and that give the known answers: the
 * integer one, then ever wider ones. Returns how many, or a negative errno.
 */
int lorenz_find_backends(const struct lz_backend *list[]);

#endif
