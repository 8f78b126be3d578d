# SPDX-License-Identifier: GPL-2.0-only

BENCH := $(B)/bench/lorenz-bench
BENCH_OBJECTS := $(call objects,$(wildcard tools/bench/*.c))

# The back ends again, by clang, under other names.
ifneq ($(shell command -v clang),)
CLANG_BACKENDS := scalar $(BACKENDS_$(MACHINE))
BENCH_OBJECTS += $(CLANG_BACKENDS:%=$(B)/obj/clang/%.o)
endif

$(B)/obj/clang/scalar.o: private LOCAL_CFLAGS += -fno-tree-slp-vectorize
$(B)/obj/clang/avx2.o: private LOCAL_CFLAGS += -mavx2
$(B)/obj/clang/avx512.o: private LOCAL_CFLAGS += -mavx512f -mavx512bw
$(B)/obj/clang/%.o: kmod/cipher/%.c
	$(call say,CLANG,$<) mkdir -p $(@D) && \
	clang $(ALL_CPPFLAGS) $(WARNINGS) -O2 -fPIC -fno-strict-aliasing \
		-ffp-contract=off $(LOCAL_CFLAGS) -MMD -MP -c -o $@ $< \
		$(foreach name,$(CLANG_BACKENDS),-Dlz_backend_$(name)=clang_backend_$(name))

# The textbook loop is to be scalar, as the back end that it is set beside.
$(B)/obj/tools/bench/limits.o: private LOCAL_CFLAGS += -fno-tree-slp-vectorize

$(BENCH) $(BENCH)-kbuild: private LOCAL_LIBS += -lcrypto
$(BENCH): $(BENCH_OBJECTS) $(LIB)
	$(link)

# Kernel code takes its addresses to fit in 32 bits.
$(BENCH)-kbuild: private LOCAL_LIBS += -no-pie
$(BENCH)-kbuild: $(BENCH_OBJECTS) $(B)/bench/kbuild-backends.o $(LIB)
	$(link)

# Made afresh each time, as KVER may have changed.
.PHONY: bench $(B)/bench/kbuild-backends.o
$(B)/bench/kbuild-backends.o: guest-modules
	@tools/bench/link-kbuild '$(KVER)' $@

bench: ## measure natively (KVER=... adds the objects as Kbuild builds them)
	$(need) build test.bench
	@$(MAKE) -j$(JOBS) $(BENCH)$(if $(KVER),-kbuild KERNELS='$(KVER)')
	@$(BENCH)$(if $(KVER),-kbuild) --json $(B)/bench/results.json $(ARGS)
	@tools/bench/plot $(B)/bench/results.json $(B)/bench/results.svg
	@echo "Wrote $(B)/bench/results.json and results.svg"
