# SPDX-License-Identifier: GPL-2.0-only

.PHONY: debug-kernel check-debug check-clang

debug-kernel: ## build the KASAN and lockdep kernel, and print its release
	@tools/vm/build-kernel debug

# Only the debug kernel can inject failures, so this is not one of SUITES.
suite-allocations: guest-modules ## failing allocations, on the kernel of check-debug
	$(run-guest-suite) -- tools/debug-kernel/allocations.sh

check-debug: export VM_SLOWDOWN ?= 8
check-debug: export SUITE_TIMEOUT ?= 14400
check-debug: ## run the guest suites on that kernel, and with failing allocations
	@release=$$(tools/vm/build-kernel debug) && \
	$(MAKE) check KERNELS=$$release ONLY="$(or $(ONLY),$(GUEST_SUITES) allocations)"

check-clang: ## test the module on a kernel built by clang, with CFI
	@release=$$(tools/vm/build-kernel clang) && \
	$(MAKE) check KERNELS=$$release ONLY="$(or $(ONLY),kmod dm-crypt)"
