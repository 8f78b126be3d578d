// SPDX-License-Identifier: GPL-2.0-only
/* The FPU of x86-64. */
#include <asm/cpufeature.h>
#include <asm/fpu/api.h>
#include <linux/init.h>

#include "fpu.h"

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
