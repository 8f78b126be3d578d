# SPDX-License-Identifier: GPL-2.0-only

AFALG_TESTS := $(addprefix $(B)/selftests/afalg/,sockets libkcapi rounding)
AFALG_EXAMPLE := $(B)/selftests/afalg/example

$(AFALG_TESTS): $(call objects,selftests/afalg/message.c selftests/afalg/raw.c)
$(B)/selftests/afalg/libkcapi: private LOCAL_LIBS += -lkcapi
$(B)/obj/selftests/afalg/rounding.o: private LOCAL_CFLAGS += -frounding-math

# Built as a reader would, with none of our definitions.
$(AFALG_EXAMPLE): Documentation/kernel-interface.rst
	$(call say,CC,$@) mkdir -p $(@D) && \
	selftests/guest/snippet $< example.c >$@.c && $(CC) $(WARNINGS) -o $@ $@.c

AFALG_REFERENCES := $(addprefix $(B)/selftests/reference/,key plain lorenz.iv \
	lorenz16.iv plorenz16.iv plorenz16.zero $(if $(ALL),plorenz.iv lorenz16.zero))

TEST_PROGRAMS += $(AFALG_TESTS) $(AFALG_EXAMPLE)

# User-Mode Linux cannot pretend to another CPU.
QEMU_KERNELS := $(filter-out um %-um,$(KERNELS))
GUEST_SUITES += afalg $(if $(ALL),$(if $(KERNELS),$(if $(QEMU_KERNELS),afalg-qemu64),afalg-qemu64))

suite-afalg suite-afalg-qemu64: guest-modules $(AFALG_TESTS) $(AFALG_EXAMPLE) \
	$(AFALG_REFERENCES)

suite-afalg: ## kcapi-enc, libkcapi and raw AF_ALG sockets
	$(run-guest-suite) --timeout 1500 -- selftests/afalg/run.sh

suite-afalg-qemu64: ## a short pass of afalg on a CPU without AVX
	$(run-suite) env KERNELS='$(QEMU_KERNELS)' tools/vm/each-kernel --cpu qemu64 -- selftests/afalg/run.sh brief
