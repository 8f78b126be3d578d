# SPDX-License-Identifier: GPL-2.0-only

TESTED_BENCH := $(BENCH)$(and $(ALL),$(filter x86_64,$(MACHINE)),-kbuild)
TEST_PROGRAMS += $(BENCH)
SUITES += bench

suite-bench: $(TESTED_BENCH) ## that the library's benchmark runs
	$(run-suite) selftests/bench/bench.sh $<
