// SPDX-License-Identifier: GPL-2.0-only
/* The FPU of arm64. */
#include <asm/neon.h>
#include <asm/simd.h>
#include <asm/sysreg.h>
#include <linux/cpufeature.h>

#include "compat.h"
#include "fpu.h"

/* By number: clang knows its name only in code that may use the FPU. */
#define FP_CONTROL_REGISTER sys_reg(3, 3, 4, 4, 0)

unsigned int __init lorenz_fpu_backends(const struct lz_backend *list[])
{
	if (!cpu_have_named_feature(FP) || !cpu_have_named_feature(ASIMD))
		return 0;

	list[0] = &lz_backend_scalar;
	list[1] = &lz_backend_neon;
	return 2;
}

bool lorenz_fpu_begin(struct lorenz_fpu *fpu)
{
	if (!may_use_simd())
		return false;
	lorenz_neon_begin(&fpu->parked);

	/*
	 * The kernel has saved FPCR, and will restore it, but leaves the last
	 * task's rounding mode in force. Zero is IEEE 754's default.
	 */
	write_sysreg_s(0, FP_CONTROL_REGISTER);
	return true;
}

void lorenz_fpu_end(struct lorenz_fpu *fpu)
{
	lorenz_neon_end(&fpu->parked);
	/* A softirq parks the registers of the section that it interrupted. */
	memzero_explicit(&fpu->parked, sizeof(fpu->parked));
}
