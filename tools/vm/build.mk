# SPDX-License-Identifier: GPL-2.0-only
#
# A suite that needs the module is registered so:
#
#   GUEST_SUITES += name
#   suite-name: guest-modules
#   	$(run-guest-suite) [options of tools/vm/run] -- command
#
# It runs on each of KERNELS, which are named as tools/vm/kernel says. The
# default is the newest, and with ALL the oldest too.

CACHE ?= build/cache
export B CACHE JOBS KERNELS

SUITES += $(GUEST_SUITES)
# "make check" installs QEMU only for these.
BOOTING_SUITES = $(GUEST_SUITES) afalg-qemu64 allocations arm64 as-host bench-kernel \
	between compat $(if $(ALL),dkms) rig service
run-guest-suite = $(run-suite) tools/vm/each-kernel

# A suite in which nothing depends on the kernel's version needs only one kernel.
run-on-last-kernel = $(run-suite) \
	env KERNELS="$(lastword $(or $(KERNELS),$(shell tools/vm/kernel list)))" tools/vm/each-kernel

KBUILD_ARGUMENTS = $(if $(V),V=1,-s) $(if $(WERROR),KCFLAGS=-Werror) \
	$(foreach name,W C CF LORENZ_SELFTEST,$(if $($(name)),$(name)='$($(name))'))

make-for-guest = arch=$$(tools/vm/kernel arch '$(KVER)') && tools/vm/make-for $$arch

.PHONY: module guest-modules check-guest demo vm debug-kernel check-debug check-clang

module: ## build build/kmod/RELEASE/lorenz.ko (KVER=newest, oldest, 6.12, um, host...)
	$(need) module
	@tools/vm/build-module '$(KVER)' $(KBUILD_ARGUMENTS)

guest-modules: LORENZ_SELFTEST := 1
guest-modules:
	$(need) module
	@set -e; kernels=$${KERNELS:-$$(tools/vm/kernel list)}; \
	for kernel in $$kernels; do \
		tools/vm/build-module $$kernel $(KBUILD_ARGUMENTS); \
	done

check-guest: ## run the suites that need the module (KERNELS="6.1 host ...")
	@$(MAKE) check ONLY="$(or $(ONLY),$(GUEST_SUITES))"

# The file's name reaches the shell as data, unexpanded even by make.
unexport FILE
demo: export DEMO_FILE := $(or $(value FILE),LICENSE)
demo: ## run kcapi-enc -c lorenz in a guest, on a file and back (FILE=...)
	@[ -f "$$DEMO_FILE" ] && [ -r "$$DEMO_FILE" ] || \
		{ printf '%s is not a readable file\n' "$$DEMO_FILE" >&2; exit 1; }
	$(need) build module demo
	@$(make-for-guest) bin/lorenz bin/lorenzd
	@tools/vm/build-module '$(KVER)' $(KBUILD_ARGUMENTS)
	@tools/vm/demo '$(KVER)' "$$DEMO_FILE"

vm: ## open a shell in a guest with the module loaded (KVER=...)
	$(need) build vm
	@$(make-for-guest) bin/lorenz bin/lorenzd
	@tools/vm/build-module '$(KVER)' $(KBUILD_ARGUMENTS)
	@tools/vm/run --kernel '$(KVER)' --interactive -- tools/vm/guest/shell

debug-kernel: ## build the KASAN and lockdep kernel, and print its release
	@tools/vm/build-kernel debug

check-debug: export VM_SLOWDOWN ?= 8
check-debug: export SUITE_TIMEOUT ?= 14400
check-debug: ## run the guest suites on the debug kernel, and with failing allocations
	@release=$$(tools/vm/build-kernel debug) && \
	$(MAKE) check KERNELS=$$release ONLY="$(or $(ONLY),$(GUEST_SUITES) allocations)"

check-clang: ## test the module on a kernel built by clang, with CFI
	@release=$$(tools/vm/build-kernel clang) && \
	$(MAKE) check KERNELS=$$release ONLY="$(or $(ONLY),kmod dm-crypt)"
