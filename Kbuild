# SPDX-License-Identifier: GPL-2.0-only
#
# Builds lorenz.ko:
#
#   make -C <kernel headers> M=$PWD [LORENZ_SELFTEST=1]

lorenz-version := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' $(src)/dkms.conf)

ccflags-y := -I$(src)/kmod -DLORENZ_VERSION='"$(lorenz-version)"'

ifdef CONFIG_X86_64
fpu-backends := scalar sse2 avx2 avx512
endif
ifeq ($(CONFIG_ARM64)$(CONFIG_KERNEL_MODE_NEON),yy)
fpu-backends := scalar neon
endif

# The layers are listed from the top down: each calls only those after it.
lorenz-files := main \
	$(addprefix api/,skcipher async sync) \
	$(addprefix helper/,netlink transfer helper job) \
	$(addprefix batch/,pool queue client) \
	$(addprefix cpu/,selftest run span section fpu) \
	$(addprefix cipher/,kat key mode advance generic $(fpu-backends)) \
	sysfs

obj-m := lorenz.o
lorenz-y := $(lorenz-files:%=kmod/%.o)

ifeq ($(LORENZ_SELFTEST),1)
obj-m += selftests/kmod/
endif

# The kernel has had its own flags for floating point since Linux 6.10, but those
# of User-Mode Linux leave SSE off.
CC_FLAGS_FPU += $(if $(CONFIG_X86_64),-msse -msse2)
CC_FLAGS_NO_FPU ?= $(if $(CONFIG_ARM64),-mgeneral-regs-only)

# The ciphertext depends on -ffp-contract=off.
fpu-flags := $(CC_FLAGS_FPU) -O2 -ffp-contract=off

# The kernel's own choices would keep vectors in memory, and misalign loops.
fpu-flags += $(call cc-option,-ftrivial-auto-var-init=uninitialized) \
	     $(call cc-option,-falign-loops=32)

flags-scalar := -fno-tree-slp-vectorize
flags-avx2 := -mavx2
flags-avx512 := -mavx512f -mavx512bw

# Only these objects may touch the FPU, and only cpu/section.c enters them.
$(foreach name,$(fpu-backends), \
	$(eval CFLAGS_kmod/cipher/$(name).o := $(fpu-flags) $(flags-$(name))) \
	$(eval CFLAGS_REMOVE_kmod/cipher/$(name).o := $(CC_FLAGS_NO_FPU)))
