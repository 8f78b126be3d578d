/* SPDX-License-Identifier: GPL-2.0-only */
/* All that depends on the architecture. Kbuild picks one fpu-*.c. */
#ifndef LORENZ_FPU_H
#define LORENZ_FPU_H

#include "cipher/backend.h"

#ifdef CONFIG_ARM64
#include <asm/ptrace.h>
#endif

/* Where the kernel may park registers between begin and end. */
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

#endif
