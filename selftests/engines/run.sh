#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR. What can be tested of the engines with no driver.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh

bin=$1/selftests/engines
root=$(mktemp -d) || exit 1
trap 'rm -rf "$root"' EXIT

# allows CPUS GROUPS [FILE=TEXT...], with each FILE under /sys/fs/cgroup.
allows() {
	local file

	rm -rf "${root:?}"/*
	mkdir -p "$root/proc/self"
	printf '%b\n' "$2" >"$root/proc/self/cgroup"
	for file in "${@:3}"; do
		echo "${file#*=}" |
			install -D /dev/stdin "$root/sys/fs/cgroup/${file%%=*}"
	done
	same "$("$bin/probe" --quota "$root")" "$1"
}

quotas() {
	local any=4294967295

	allows "$any" 0::/a 'a/cpu.max=max 100000'
	allows 2 0::/a 'a/cpu.max=150000 100000'
	allows 1 0::/a:b 'a:b/cpu.max=1000 100000'
	allows 3 0::/a/b 'a/b/cpu.max=800000 100000' 'a/cpu.max=300000 100000'
	allows 4 0::/host/path 'cpu.max=200000 50000'
	allows 5 '3:cpuset:/b\n2:cpuacct,cpu:/a\n0::/' cpu/{a,b}/cpu.cfs_period_us=1000 \
		cpu/a/cpu.cfs_quota_us=5000 cpu/b/cpu.cfs_quota_us=1000
	allows "$any" 1:cpu:/ cpu/cpu.cfs_period_us=1000 cpu/cpu.cfs_quota_us=-1
	allows "$any" 'nonsense\n0::/' 'cpu.max=5 0'
}

# The lorenz here only prints a report.
fails_for_wrong_device() {
	mkdir "$root/bin"
	install /dev/stdin "$root/bin/lorenz" <<-'END'
		#!/bin/sh
		echo '{"devices": [{"engine": "x:0", "gpu": false, "verdict": "wrong", "reason": ""}]}'
	END
	refuses '^not ok 1 x:0 is right' selftests/engines/gpus.sh "$root" opencl
}

ktap_nest "fused arithmetic" "$bin/fusings"
ktap_nest "the checks of a GPU's batches" "$bin/checks"
ktap_nest "finding and examining GPUs" "$bin/devices"
ktap_nest "auto's choice" "$bin/policy"
check "a cgroup's quota of CPUs, in both versions" quotas
check "a wrong device fails the suites, though it is no GPU" fails_for_wrong_device
ktap_nest "cpu, in another program" "$bin/tenant" cpu
ktap_nest "auto, in another program" "$bin/tenant" auto
ktap_finish
