# SPDX-License-Identifier: GPL-2.0-only

TEST_PROGRAMS += $(BENCH)
SUITES += bench

suite-bench: $(BENCH) ## that the library's benchmark runs
	$(run-suite) selftests/bench/bench.sh $<
