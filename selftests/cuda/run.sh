#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR [sanitized]
#
# The engine on the stand-in driver, and on a real GPU if there is one.
. selftests/lib/ktap.sh

bin=$1/selftests/cuda
engines=$1/selftests/engines
sanitized=${2:-}

# shellcheck disable=SC2317 # ktap_nest calls it
simulated() {
	LD_LIBRARY_PATH=$bin/standin "$@"
}

# shellcheck disable=SC2317 # ktap_test calls it
fails_for_wrong_gpu() {
	! said=$(LORENZ_STANDIN_FAIL=corrupt simulated selftests/engines/gpus.sh "$1" cuda) &&
		echo "$said" | grep '^not ok 1 cuda:0 is right'
}

# In a /dev of its own, whose one node not even its root may open.
# shellcheck disable=SC2317 # ktap_test calls it
shut_gpu_is_unchecked() {
	LORENZ_STANDIN_NODES=/dev/nvidiactl NODE_MODE=0 simulated with_node nvidiactl \
		setpriv --bounding-set=-all "$1/bin/lorenz" check --json --engine cuda |
		grep '"unchecked".*may not open /dev/nvidiactl'
}

if [ ! -x "$bin/rules" ]; then
	ktap_missing "the cuda engine" "no nvcc"
	ktap_finish
fi

ktap_nest "the stand-in's rules" simulated "$bin/rules"
ktap_nest "answers, simulated" simulated "$engines/answers" cuda selftests/vectors.txt
ktap_nest "conduct" simulated "$bin/conduct" ${sanitized:+quick}
ktap_nest "faults" simulated "$bin/faults"
ktap_nest "in another program" simulated "$engines/tenant" cuda

# NVIDIA's driver does not start under AddressSanitizer.
if [ -n "$sanitized" ]; then
	ktap_nest engines selftests/engines/run.sh "$1"
	ktap_finish
fi
ktap_test "a GPU with wrong answers would fail this suite" fails_for_wrong_gpu "$1"
if_namespaces ktap_test "check does not call a GPU absent that it may not open" \
	shut_gpu_is_unchecked "$1"
ktap_nest "real GPUs" selftests/engines/gpus.sh "$1" cuda
ktap_finish
