# SPDX-License-Identifier: GPL-2.0-only

BENCH_METERS := $(addprefix $(B)/tools/bench-kernel/,meter share)

$(BENCH_METERS): $(B)/%: $(B)/obj/%.o $(call objects,tools/bench-kernel/routes.c) $(LIB)
	$(link)

.PHONY: bench-kernel
bench-kernel: BENCH_KVER = $(or $(KVER),host)
bench-kernel: ## time the module: here, as root, or with KVER=um (ARGS="--help")
	@case '$(BENCH_KVER)' in host | um | *-um) ;; *) \
		echo 'An emulated guest cannot be timed: use KVER=um or KVER=host.' >&2; exit 1 ;; esac
	$(need) build test.bench-kernel
	@$(MAKE) -j$(JOBS) all $(BENCH_METERS) module KVER='$(BENCH_KVER)' LORENZ_SELFTEST=1
	@$(if $(filter host,$(BENCH_KVER)), \
		$(if $(filter 0,$(shell id -u)),,sudo) env B=$(B) tools/vm/run-here, \
		tools/vm/run --kernel '$(KVER)' --timeout 0 \
		--env LORENZ_HOST_CPU="$$(sed -n '/^model name/{s/.*: //p;q}' /proc/cpuinfo)") \
		-- tools/bench-kernel/run $(ARGS)
