// SPDX-License-Identifier: GPL-2.0-only
/* Sections are the only way into the back ends, and wipe what those leave. */
#include <linux/percpu.h>
#include <linux/preempt.h>
#include <linux/time64.h>

#include "cpu.h"
#include "sysfs.h"

#define SECTION_BUDGET_NS (100 * NSEC_PER_USEC)

/* A softirq may interrupt a task's section, and begin one of its own. */
struct cpu_sections {
	struct lorenz_section task;
	struct lorenz_section softirq;
};

static struct cpu_sections __percpu *sections;

struct lorenz_section *lorenz_section_begin(void)
{
	struct cpu_sections *mine = get_cpu_ptr(sections);

	return in_serving_softirq() ? &mine->softirq : &mine->task;
}

bool lorenz_section_advance(struct lorenz_section *section,
			    const struct lz_backend *backend,
			    struct lz_lane *lanes, unsigned int count,
			    u32 steps)
{
	bool fpu = backend != &lz_backend_generic &&
		   lorenz_fpu_begin(&section->fpu);
	size_t finished;

	finished = lz_advance(fpu ? backend : &lz_backend_generic,
			      &section->scratch, lanes, count, steps,
			      SECTION_BUDGET_NS);
	if (fpu) {
		lorenz_fpu_end(&section->fpu);
		lorenz_count(LORENZ_C_FPU_SECTIONS, 1);
	} else if (backend != &lz_backend_generic) {
		lorenz_count(LORENZ_C_INTEGER_SECTIONS, 1);
	}
	return finished == count;
}

void lorenz_section_end(struct lorenz_section *section, unsigned int used)
{
	memzero_explicit(&section->scratch, sizeof(section->scratch));
	memzero_explicit(section->lanes, used * sizeof(section->lanes[0]));
	put_cpu_ptr(sections);
}

int __init lorenz_sections_init(void)
{
	sections = alloc_percpu(struct cpu_sections);
	return sections ? 0 : -ENOMEM;
}

void lorenz_sections_exit(void)
{
	free_percpu(sections);
}

/*
 * The wipe goes deeper than the core, yet keeps to the limit of 2048 for a
 * frame.
 */
#define WIPE_DEPTH 1920

/*
 * Compilers spill keys and states to stack slots that C cannot name. The only
 * way to reach those is to call a function whose frame lies on top of them. It
 * is exempt from KASAN, which would pad the array past the limit for a frame.
 */
noinline __no_sanitize_address void lorenz_wipe_stack(void)
{
	u8 frames[WIPE_DEPTH];

	memzero_explicit(frames, sizeof(frames));
}
