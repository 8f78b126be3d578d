/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_SECTION_H
#define LORENZ_SECTION_H

#include "fpu.h"

/* The memory of one section: a short stretch of work, not preempted. */
struct lorenz_section {
	struct lz_scratch scratch;
	struct lz_lane lanes[LZ_MAX_LANES];
	struct lorenz_fpu fpu;
};

#define LORENZ_MAX_BACKENDS 4

/* Lists those that this CPU can run: the integer one, then ever wider ones. */
unsigned int lorenz_backends(const struct lz_backend *list[]);

/* From task or softirq context. Disables preemption until the section ends. */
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

#endif
