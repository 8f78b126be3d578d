# SPDX-License-Identifier: GPL-2.0-only

TEST_PROGRAMS += $(BENCH_METERS)
# Without ALL, the daemon-guest suite runs these tests, which saves a boot.
GUEST_SUITES += $(if $(ALL),bench-kernel)

suite-bench-kernel: guest-modules $(BENCH_METERS) cuda-standin ## that the module's benchmark runs, and cleans up
	$(run-on-last-kernel) -- selftests/bench-kernel/run.sh
