# SPDX-License-Identifier: GPL-2.0-only

BENCH := $(B)/bench/lorenz-bench
BENCH_OBJECTS := $(call objects,$(wildcard tools/bench/*.c))

# clang compiles the back ends again, under other names, for clang.c to compare.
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

# The textbook loop must stay scalar, like the back end that it is compared with.
$(B)/obj/tools/bench/limits.o: private LOCAL_CFLAGS += -fno-tree-slp-vectorize

$(BENCH): private LOCAL_LIBS += -lcrypto
$(BENCH): $(BENCH_OBJECTS) $(LIB)
	$(link)

.PHONY: bench
bench: ## time every variant and back end on this CPU (ARGS="--help")
	$(if $(KVER),@echo '  NOTE    KVER is for "make bench-kernel"; this times the library')
	$(need) build test.bench
	@$(MAKE) -j$(JOBS) $(BENCH)
	@$(BENCH) --json $(B)/bench/results.json $(ARGS)
	@tools/bench/plot $(B)/bench/results.json $(B)/bench/results.svg
	@echo "Wrote $(B)/bench/results.json and results.svg"
