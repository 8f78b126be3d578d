# SPDX-License-Identifier: GPL-2.0-only

CORE_TESTS := $(addprefix $(B)/selftests/core/,vectors softfloat lanes library)
MODEL_VECTORS := $(B)/selftests/model-vectors.txt

$(CORE_TESTS) $(B)/selftests/core/secrets: \
	$(call objects,selftests/core/backends.c selftests/lib/vector-file.c)

# clang splits 512-bit vectors in four, where gcc branches on each element.
# Valgrind 3.19 cannot read clang's DWARF 5.
ifeq ($(MACHINE),x86_64)
$(B)/obj/selftests/core/backends.o: private COMPILE = clang
$(B)/obj/selftests/core/backends.o: private override CFLAGS = -O2 -gdwarf-4 -Wno-psabi
ifneq ($(CC),clang)
$(B)/obj/selftests/core/backends.o: private SANITIZERS =
endif
endif

$(MODEL_VECTORS): $(wildcard selftests/model/*.py)
	$(call say,MODEL,$@) mkdir -p $(@D) && \
	selftests/model/python selftests/model/make_vectors.py >$@

.PHONY: core-tests
core-tests: $(CORE_TESTS)
	@:

TEST_PROGRAMS += $(CORE_TESTS) $(B)/selftests/core/secrets $(MODEL_VECTORS)
SUITES += model core core-secrets core-interface
SUITES += $(if $(ALL),core-gcc core-clang core-secrets-clang core-floats)

suite-model: ## the reference model against the known answers
	$(run-python-suite) selftests/model/check_vectors.py

suite-core: core-tests $(MODEL_VECTORS) ## every back end and the library against the model
	$(run-suite) selftests/core/run.sh $(B) $(MODEL_VECTORS)

suite-core-gcc: ## the core suite under ASan and UBSan
suite-core-clang: ## the core suite under ASan and UBSan, built by clang
suite-core-gcc suite-core-clang: suite-core-%: $(MODEL_VECTORS)
	@$(MAKE) -s V=1 B=$(B)/sanitized-$* CC=$* SANITIZE=address,undefined core-tests
	$(run-suite) selftests/core/run.sh $(B)/sanitized-$* $(MODEL_VECTORS)

suite-core-secrets: $(B)/selftests/core/secrets ## no branch or index depends on a secret
	$(run-suite) valgrind --log-file=$(B)/results/core-secrets.log \
		$(B)/selftests/core/secrets

suite-core-secrets-clang: ## core-secrets, on clang's code
	@$(MAKE) -s V=1 B=$(B)/clang CC=clang CFLAGS='-O2 -gdwarf-4' \
		$(B)/clang/selftests/core/secrets
	$(run-suite) valgrind --log-file=$(B)/results/core-secrets-clang.log \
		$(B)/clang/selftests/core/secrets

suite-core-floats: engine-tests ## compiler flags and FPU modes cannot change the bits
	$(run-suite) selftests/core/floats.sh $(B) "$(LIB_LIBS)"

suite-core-interface: ## the library's header and exported symbols
	$(run-suite) selftests/core/interface.sh $(B)
