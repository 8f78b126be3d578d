#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh [PART...], as root, with $B set and no other user of the module.
# shellcheck disable=SC2317 # functions are called through ktap_test
set -u
# shellcheck source=selftests/lib/ktap.sh
. selftests/lib/ktap.sh

B=$(realpath "$B")
programs=$B/selftests/daemon/guest
reference=$B/selftests/daemon/reference
stand_in=$B/selftests/cuda/standin
module=/sys/module/lorenz
sig_enforce=/sys/module/module/parameters/sig_enforce
PATH=$programs:$PATH

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# diagnosed TEXT: the kernel engine does not open, and gives this reason.
diagnosed() {
	"$programs/engine" | tee /dev/stderr | grep -q "^not ok 1 .*$1"
}

# without MODULE TEXT: the same, while that module cannot be loaded on demand.
without() {
	mkdir -p /run/modprobe.d
	trap 'rm /run/modprobe.d/lorenz-test.conf' EXIT
	echo "blacklist $1" >/run/modprobe.d/lorenz-test.conf
	diagnosed "$2"
}

# test_without MODULE TEXT
test_without() {
	name="a kernel without the $1 module is diagnosed"
	if [ "$(modinfo -n "$1")" = "(builtin)" ]; then
		ktap_skip "$name" "this one has it built in"
	else
		ktap_test "$name" without "$@"
	fi
}

test_missing_modules() {
	test_without af_alg "there is no AF_ALG"
	test_without lorenz "not loaded: run 'modprobe lorenz'"
}

# It cannot be undone, so it comes last.
signature_rejected() {
	rmmod lorenz && echo 1 >"$sig_enforce" &&
		modprobe lorenz 2>&1 | grep "Key was rejected" &&
		diagnosed "only signed modules.*mokutil"
}

test_signature() {
	name="a rejected signature is diagnosed"
	if [ -e "$sig_enforce" ]; then
		ktap_test "$name" signature_rejected
	else
		ktap_skip "$name" "this kernel checks no signatures"
	fi
}

# start_daemon COMMAND...: until it serves. It ends with the subshell.
start_daemon() {
	rm -f log
	mkfifo log
	"$@" >log 2>&1 &
	daemon=$!
	trap 'kill $daemon 2>/dev/null; wait' EXIT
	exec 4<log
	while read -r line <&4; do
		echo "$line"
		case $line in *serving*) return ;; esac
	done
	return 1
}

counters() {
	for name in offloaded_bytes kernel_bytes sync_bytes fallback_batches; do
		read -r value <"$module/counters/$name"
		printf '%s ' $((value + ${1:-0}))
		set --
	done
}

# through_gpu -e|-d INPUT OUTPUT: the daemon does every byte, the kernel none.
through_gpu() {
	expected=$(counters "$(wc -c <"$reference/$2")")
	kcapi-enc -q -c plorenz16 "$1" --iv "$(cat "$reference/iv")" --keyfd 3 \
		-i "$reference/$2" -o "$3" 3<"$reference/key" &&
		cmp "$3" "$reference/$3" || return
	echo "counters: $(counters); expected: $expected"
	[ "$(counters)" = "$expected" ]
}

gpu_route() {
	start_daemon env LD_LIBRARY_PATH="$stand_in" LORENZ_STANDIN_REPORT=report \
		lorenzd --threshold 1 --timeout 600000 &&
		echo "$line" | grep "cuda: PTX interpreter" &&
		through_gpu -e plaintext ciphertext &&
		through_gpu -d ciphertext plaintext &&
		kill "$daemon" && wait "$daemon" &&
		grep "violations=0 leaked=0" report
}

test_route() {
	name="kcapi-enc -c plorenz16 gives the model's bytes on the simulated GPU"
	if [ -d "$stand_in" ]; then
		ktap_test "$name" gpu_route
	else
		ktap_missing "$name" "nvcc is not installed"
	fi
}

# The timings mean nothing here, so any verdict will do if the kernel has it.
measured_threshold() {
	echo 4242 >"$module/parameters/threshold16"
	start_daemon lorenzd --engine cpu --job-size 16384 >said
	cat said
	verdict=$(sed -n 's/.* 16 steps: .*from \([0-9]*\) lanes/\1/p
		s/.* 16 steps: .*nothing is offloaded.*/4294967295/p' said)
	[ "$verdict" = "$(cat "$module/parameters/threshold16")" ]
}

# Unlike modinfo, modprobe heeds the MODPROBE_OPTIONS that lead to this build.
module_file() {
	modprobe --show-depends lorenz | awk 'END { print $2 }'
}

guest_only() {
	if [ -n "${LORENZ_GUEST:-}" ]; then
		"$@"
	else
		ktap_skip "$part" "it needs a throwaway guest"
	fi
}

[ $# -gt 0 ] || set -- missing engine route measure lifecycle rogue faults signature
for part; do
	[ "$part" = missing ] || modprobe lorenz
	case $part in
	missing) guest_only test_missing_modules ;;
	route) test_route ;;
	measure) ktap_test "the measured threshold is set" measured_threshold ;;
	lifecycle) ktap_nest lifecycle lifecycle "$(module_file)" ;;
	faults) ktap_nest faults faults "$stand_in" ;;
	signature) guest_only test_signature ;;
	*) ktap_nest "$part" "$programs/$part" ;;
	esac
done
ktap_finish
