# SPDX-License-Identifier: GPL-2.0-only

CLI_TEST_DIR := $(B)/selftests/cli

# The system's, which sees the distribution's Python modules.
run-cli-tests = $(run-suite) env B=$(B) LORENZ=$(1) \
	ASAN_OPTIONS=verify_asan_link_order=0 \
	$(firstword $(wildcard /usr/bin/python3) python3) -B selftests/cli/run.py

$(CLI_TEST_DIR)/weakfs.so: private SANITIZERS =
$(CLI_TEST_DIR)/weakfs.so: selftests/cli/weakfs.c
	$(call say,CC,$@) mkdir -p $(@D) && \
	$(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) $(LDFLAGS) -shared -o $@ $<

# Only the command is instrumented: the library has sanitized suites of its own.
instrument-cli = $(call say,CC,$@) mkdir -p $(@D) && \
	clang $(ALL_CPPFLAGS) -Itools/cli $(ALL_CFLAGS) -O1 -fsanitize=address,undefined $(1) \
	-fno-sanitize-recover=all -o $@ $(filter %.c %.a,$^) $(CLI_LIBS) $(LIB_LIBS)

CLI_FUZZERS := $(CLI_TEST_DIR)/fuzz_container $(CLI_TEST_DIR)/fuzz_armor

$(CLI_TEST_DIR)/lorenz-sanitized $(CLI_FUZZERS): \
	$(wildcard tools/cli/*.h tools/cli/*/*.h)
$(CLI_TEST_DIR)/lorenz-sanitized: $(CLI_SOURCES) $(LIB)
	$(instrument-cli)

$(CLI_FUZZERS) $(CLI_FUZZERS:$(B)/%=$(B)/obj/%.o): \
	private LOCAL_CFLAGS += -Itools/cli -Wno-missing-prototypes
$(CLI_TEST_DIR)/fuzz_container: $(wildcard tools/cli/stream/*.c) \
	$(patsubst %,tools/cli/%.c,engines report io/file io/input io/output io/replace \
		io/writer) $(LIB)
$(CLI_FUZZERS): $(CLI_TEST_DIR)/%: selftests/cli/%.c $(wildcard tools/cli/format/*.c)
	$(call instrument-cli,-fsanitize=fuzzer)

TEST_PROGRAMS += $(CLI_TEST_DIR)/weakfs.so $(CLI_TEST_DIR)/bench
SUITES += cli $(if $(ALL),cli-sanitized cli-fuzz)
GUEST_SUITES += cli-guest

suite-cli:
	$(call run-cli-tests,$(CLI))

suite-cli-sanitized: $(CLI_TEST_DIR)/lorenz-sanitized
	$(call run-cli-tests,$<)

suite-cli-fuzz: $(CLI_FUZZERS)
	$(run-suite) selftests/cli/fuzz.sh $^

suite-cli-guest: guest-modules
	$(run-guest-suite) -- selftests/cli/guest.sh

.PHONY: suite-cli-sanitized suite-cli-fuzz suite-cli-large check-cli-large bench-cli

suite-cli-large:
	$(call run-cli-tests,$(CLI)) large

check-cli-large: ## run the command on more than 4 GiB (takes that much disk)
	@$(MAKE) check ONLY=cli-large

bench-cli: $(CLI) $(CLI_TEST_DIR)/bench ## time the command against the bare cipher (BENCH_DIR=, ROUNDS=)
	@$(CLI_TEST_DIR)/bench $(CLI) '$(or $(BENCH_DIR),$(B))' $(ROUNDS)
