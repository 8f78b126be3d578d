#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR. What can be tested without the module.
# shellcheck disable=SC2317 # functions are called through ktap_test
set -u
# shellcheck source=selftests/lib/ktap.sh
. selftests/lib/ktap.sh

lorenzd=$(realpath "$1/bin/lorenzd")
programs=$1/selftests/daemon/native
stand_in=$1/selftests/cuda/standin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# prints PATTERN OPTION
prints() {
	"$lorenzd" "$2" >"$work/said" && grep -e "$1" "$work/said"
}

bad_numbers() {
	for value in "" 0 9 -1 +1 1x " 1" 4294967297 18446744073709551617; do
		exits 2 "--jobs takes a number from 1 to 8" "$lorenzd" --jobs "$value" || return
	done
	exits 2 "from 4096 to 16777216" "$lorenzd" --job-size 4095 &&
		exits 2 "from 1 to 600000" "$lorenzd" --timeout 600001 &&
		exits 2 "from 1 to 4294967295" "$lorenzd" --threshold 0
}

# The back end is looked for only after every option has been accepted.
limits_are_accepted() {
	exits 3 "no back end" "$lorenzd" --engine cpu:mmx --jobs 1 --job-size 4096 &&
		exits 3 "no back end" "$lorenzd" --engine cpu:mmx --jobs 8 --threshold 4294967295
}

no_gpu() {
	# Whether the real driver is here or not, it finds no device.
	export CUDA_VISIBLE_DEVICES=
	exits 3 "no usable GPU" "$lorenzd" && exits 3 "--engine cpu" "$lorenzd"
}

no_opencl_device() {
	export OCL_ICD_VENDORS="$work/none"
	exits 3 "no usable GPU: .*OpenCL" "$lorenzd" --engine opencl
}

# with_gpu_fault FAULT STATUS TEXT [OPTION...]
with_gpu_fault() {
	export LD_LIBRARY_PATH="$stand_in" LORENZ_STANDIN_FAIL="$1"
	exits "$2" "no usable GPU: .*$3" "$lorenzd" "${@:4}"
}

gives_up_on_hang() {
	export LORENZ_GPU_GRACE_MS=100
	with_gpu_fault hang 1 "did not answer in time" --supervised
}

# A driver that hangs as it starts keeps the daemon from its loop of events.
stops_while_starting() {
	LD_LIBRARY_PATH="$stand_in" LORENZ_STANDIN_FAIL=hang \
		timeout --preserve-status --kill-after 20 1 "$lorenzd"
}

options_are_documented() {
	options=$("$lorenzd" --help | grep -o -e '--[a-z0-9-]*') || return
	for option in $options; do
		sed 's/\\-/-/g' Documentation/man/lorenzd.8 | grep -qw -e "$option" ||
			{ echo "$option is not in lorenzd.8" && return 1; }
	done
}

unit_is_valid() {
	cp "$lorenzd" "$work"
	sed "s|/usr/bin/lorenzd|$work/lorenzd|; /^Documentation=/d" \
		uhelper/daemon/lorenzd.service >"$work/lorenzd.service"
	systemd-analyze verify "$work/lorenzd.service" >"$work/said" 2>&1 &&
		lacks lorenzd "$work/said"
}

ktap_nest messages "$programs/messages"
ktap_nest diagnoses "$programs/diagnoses" "$work/root"

ktap_test "--help" prints "^Usage: lorenzd" --help
ktap_test "--version" prints "^lorenzd [0-9]" --version
ktap_test "every option is in the manual" options_are_documented
ktap_test "an unknown option" exits 2 "lorenzd --help" "$lorenzd" --frobnicate
ktap_test "a stray argument" exits 2 "unexpected argument 'cpu'" "$lorenzd" cpu
ktap_test "numbers out of range" bad_numbers
ktap_test "numbers at their limits" limits_are_accepted
ktap_test "the kernel engine is refused" exits 2 "takes cuda.*, opencl" "$lorenzd" --engine kernel
ktap_test "a device that is no number" exits 2 "unknown engine" "$lorenzd" --engine opencl:x
ktap_test "an unknown back end" exits 3 "no back end 'mmx'" "$lorenzd" --engine cpu:mmx
ktap_test "with no GPU it says so, and exits" no_gpu
ktap_test "so with no OpenCL device" no_opencl_device

name="a GPU that fails the known answers is not used"
if [ -d "$stand_in" ]; then
	ktap_test "$name" with_gpu_fault corrupt 3 known-answer
	ktap_test "nor is one that does not open" with_gpu_fault cuInit 3 "cuInit gave"
	ktap_test "a supervisor is told that this may pass" \
		with_gpu_fault cuInit 1 "cuInit gave" --supervised
	ktap_test "and so may a hang" gives_up_on_hang
	ktap_test "SIGTERM ends it while the driver hangs" stops_while_starting
else
	ktap_missing "$name" "nvcc is not installed"
fi

if command -v systemd-analyze >/dev/null; then
	ktap_test "systemd accepts the unit" unit_is_valid
	ktap_test "systemd rates its exposure below 3.0" systemd-analyze security \
		--offline=true --threshold=30 uhelper/daemon/lorenzd.service
else
	ktap_missing "the systemd unit" "systemd-analyze is not installed"
fi
ktap_finish
