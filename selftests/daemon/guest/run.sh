#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests lorenzd with the module.
#
# Usage: run.sh [PART...], as root, with $B set and no other user of the module.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/daemon/guest/lib.sh
. "$(dirname "$0")/lib.sh"

SCRIPTS=$TOP/selftests/daemon/guest
PROGRAMS=$B/selftests/daemon/guest
STAND_IN=$B/selftests/cuda/standin
PATH=$PROGRAMS:$PATH

tidy() {
	kill_daemon
}

work_in_kernel() {
	echo "$(counter kernel_bytes) $(counter sync_bytes) $(counter fallback_batches)"
}

# through_gpu -e|-d INPUT OUTPUT: the daemon does every byte, the kernel none.
through_gpu() {
	local in_kernel offloaded

	in_kernel=$(work_in_kernel)
	offloaded=$(($(counter offloaded_bytes) + $(wc -c <"$ANSWERS/$2")))
	kcapi-enc -q -c plorenz16 "$1" --iv "$(<"$ANSWERS/iv")" --keyfd 3 \
		-i "$ANSWERS/$2" -o "$3" 3<"$ANSWERS/key"
	cmp "$3" "$ANSWERS/$3"
	same "$(counter offloaded_bytes) $(work_in_kernel)" "$offloaded $in_kernel"
}

gpu_route() {
	start_daemon env LD_LIBRARY_PATH="$STAND_IN" LORENZ_STANDIN_REPORT=report \
		LORENZ_GPU_GRACE_MS=600000 \
		lorenzd --threshold 1 --timeout 600000 --job-size 1048576
	grep "serving.*cuda: PTX interpreter" said
	through_gpu -e plaintext ciphertext
	through_gpu -d ciphertext plaintext
	stop_daemon
	grep "violations=0 leaked=0" report
}

test_route() {
	local name="kcapi-enc -c plorenz16 gives the model's bytes on the simulated GPU"

	if [ -d "$STAND_IN" ]; then
		check "$name" gpu_route
	else
		ktap_missing "$name" "nvcc is not installed"
	fi
}

# The timings mean nothing here, so any verdict will do if the kernel has it.
measured_threshold() {
	echo 4242 >"$MODULE"/parameters/threshold16
	start_daemon lorenzd --engine cpu --job-size 16384
	cat said
	same "$(<"$MODULE"/parameters/threshold16)" \
		"$(sed -n 's/.* 16 steps: .*from \([0-9]*\) lanes/\1/p
			s/.* 16 steps: .*nothing is offloaded.*/4294967295/p' said)"
	stop_daemon
}

# Unlike modinfo, modprobe heeds the MODPROBE_OPTIONS that lead to this build.
module_file() {
	modprobe --show-depends lorenz | awk 'END { print $2 }'
}

nest_in_guest() {
	if [ -n "${LORENZ_GUEST:-}" ]; then
		ktap_nest "$@"
	else
		ktap_skip "$1" "it needs a throwaway guest"
	fi
}

if [ $# -eq 0 ]; then
	set -- engine large lifecycle rogue faults suspend
	if [ -n "${ALL:-}" ]; then
		set -- "$@" route measure signature
	else
		set -- bench-kernel "$@"
	fi
fi
nest_in_guest shut "$SCRIPTS/shut.sh"
modprobe lorenz
for part; do
	case $part in
	bench-kernel) ktap_nest "$part" env -C "$TOP" selftests/bench-kernel/run.sh ;;
	large) ktap_nest large "$SCRIPTS/large.sh" ;;
	route) test_route ;;
	measure) check "the measured threshold is set" measured_threshold ;;
	lifecycle) ktap_nest lifecycle lifecycle "$(module_file)" ;;
	faults) ktap_nest faults faults "$STAND_IN" ;;
	suspend) nest_in_guest suspend "$PROGRAMS/suspend" ;;
	signature) nest_in_guest signature "$SCRIPTS/shut.sh" signature ;;
	*) ktap_nest "$part" "$PROGRAMS/$part" ;;
	esac
done
ktap_finish
