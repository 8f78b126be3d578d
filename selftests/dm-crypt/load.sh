#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# fio verifies a deep queue in the kernel, and while the helper dies.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/fio.sh
. "$(dirname "$0")/fio.sh"

# Kills the helper at least three times, and until it has lost a job that way.
kill_repeatedly() {
	for kills in {1..50}; do
		start_helper
		kill_helper
		[ "$kills" -lt 3 ] || ! exceeds fallback_batches 0 || return 0
	done
	false
}

is_batched() {
	reload
	open_plain capi:lorenz16-plain64 --sector-size 4096
	verify
	close
	grep -r . /sys/module/lorenz/counters
	# A sequential sector is one lane, so only pooling makes a batch wider.
	exceeds largest_batch 3
	exceeds kernel_lanes $(($(counter kernel_batches) * 2))
}

survives_kills() {
	reload
	open_plain capi:lorenz16-plain64 --sector-size 4096
	under_fio kill_repeatedly
	close
}

check "fio at depth 32: the counters show sectors batched" is_batched
check "fio while lorenzd is killed and restarted" survives_kills
ktap_finish
