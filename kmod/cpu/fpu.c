// SPDX-License-Identifier: GPL-2.0-only
/*
 * The FPU of each architecture. Like all but the back ends, this file is
 * compiled without the flags for floating point.
 */
#include <linux/init.h>

#include "cpu.h"

#if defined(CONFIG_X86_64)
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>

/* User-Mode Linux has the host's flags, which list only what the host saves. */
#ifdef CONFIG_UML
#define cpu_has_xfeatures(...) true
#endif

unsigned int __init lorenz_fpu_backends(const struct lz_backend *list[])
{
	unsigned int count = 0;

	list[count++] = &lz_backend_sse2;
	if (!boot_cpu_has(X86_FEATURE_AVX2) ||
	    !cpu_has_xfeatures(XFEATURE_MASK_SSE | XFEATURE_MASK_YMM, NULL))
		return count;

	list[count++] = &lz_backend_avx2;
	if (!boot_cpu_has(X86_FEATURE_AVX512F) ||
	    !boot_cpu_has(X86_FEATURE_AVX512BW) ||
	    !cpu_has_xfeatures(XFEATURE_MASK_AVX512, NULL))
		return count;

	list[count++] = &lz_backend_avx512;
	return count;
}

bool lorenz_fpu_begin(struct lorenz_fpu *fpu)
{
	if (!irq_fpu_usable())
		return false;
	/* This also resets MXCSR, which holds the rounding mode. */
	kernel_fpu_begin();
	return true;
}

void lorenz_fpu_end(struct lorenz_fpu *fpu)
{
	kernel_fpu_end();
}

#elif defined(CONFIG_ARM64) && defined(CONFIG_KERNEL_MODE_NEON)
#include <asm/neon.h>
#include <asm/simd.h>
#include <asm/sysreg.h>
#include <linux/cpufeature.h>

/* FPCR goes by number, as clang knows its name only where the FPU may be used. */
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

#else
/* Other architectures have only the integer back end. */
unsigned int __init lorenz_fpu_backends(const struct lz_backend *list[])
{
	return 0;
}

bool lorenz_fpu_begin(struct lorenz_fpu *fpu)
{
	return false;
}

void lorenz_fpu_end(struct lorenz_fpu *fpu)
{
}
#endif
