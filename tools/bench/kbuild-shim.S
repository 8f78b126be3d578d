/* SPDX-License-Identifier: GPL-2.0-only */
/* What x86-64 kernel objects expect to find around them. */
#include <asm/prctl.h>
#include <asm/unistd.h>

	.text
	.globl __fentry__, __x86_return_thunk, kbuild_prepare

/* The kernel patches these to nothing and to a plain return. */
__fentry__:
__x86_return_thunk:
	ret

/* Some kernels check indices and shifts. None may fail. */
	.globl __ubsan_handle_out_of_bounds, __ubsan_handle_shift_out_of_bounds
__ubsan_handle_out_of_bounds:
__ubsan_handle_shift_out_of_bounds:
	ud2

/* Its stack protector reads the canary through %gs. */
kbuild_prepare:
	mov $__NR_arch_prctl, %eax
	mov $ARCH_SET_GS, %edi
	mov $per_cpu_area, %esi
	syscall
	ret

	.bss
/* Since Linux 6.15 the canary is at this symbol's distance from the base. */
	.globl __ref_stack_chk_guard
__ref_stack_chk_guard:
per_cpu_area:
	.skip 16 << 20

	.section .note.GNU-stack, "", @progbits
