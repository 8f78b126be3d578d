# SPDX-License-Identifier: GPL-2.0-only

CLI_TEST_DIR := $(B)/selftests/cli

CLI_TESTS := $(sort $(wildcard selftests/cli/test_*.py))

CLI_PRELOADS := $(CLI_TEST_DIR)/weakfs.so $(CLI_TEST_DIR)/watch_free.so

$(CLI_PRELOADS): private SANITIZERS =
$(CLI_PRELOADS): $(CLI_TEST_DIR)/%.so: selftests/cli/%.c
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
	$(patsubst %,tools/cli/%.c,io/file io/input io/output io/replace io/writer) $(LIB)
$(CLI_FUZZERS): $(CLI_TEST_DIR)/%: selftests/cli/%.c $(wildcard tools/cli/format/*.c)
	$(call instrument-cli,-fsanitize=fuzzer)

.PHONY: cli-tests
cli-tests: $(CLI_PRELOADS) cuda-standin

TEST_PROGRAMS += cli-tests $(CLI_TEST_DIR)/bench
SUITES += cli $(if $(ALL),cli-sanitized cli-fuzz)
GUEST_SUITES += cli-guest

suite-cli: cli-tests ## the lorenz command
	$(run-python-suite) $(CLI_TESTS)

suite-cli-sanitized: export LORENZ := $(CLI_TEST_DIR)/lorenz-sanitized
suite-cli-sanitized: export ASAN_OPTIONS := verify_asan_link_order=0
suite-cli-sanitized: $(CLI_TEST_DIR)/lorenz-sanitized cli-tests ## the cli suite under ASan and UBSan
	$(run-python-suite) $(CLI_TESTS)

suite-cli-fuzz: $(CLI_FUZZERS) ## fuzzers for the container and the armor
	$(run-suite) selftests/cli/fuzz.sh $(CLI_FUZZERS)

suite-cli-guest: guest-modules ## the command beside kcapi-enc and the module
	$(run-guest-suite) -- selftests/cli/guest.sh

.PHONY: check-cli-large bench-cli

suite-cli-large: ## the command on more than 4 GiB
	$(run-python-suite) selftests/cli/large.py

check-cli-large: ## run the command on more than 4 GiB (takes that much disk)
	@$(MAKE) check ONLY=cli-large

bench-cli: $(CLI) $(CLI_TEST_DIR)/bench ## time the command against the bare cipher (BENCH_DIR=, ROUNDS=)
	@$(CLI_TEST_DIR)/bench $(CLI) '$(or $(BENCH_DIR),$(B))' $(ROUNDS)
