#!/bin/sh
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

have_gpu() {
	[ -e /dev/nvidia0 ] || nvidia-smi -L 2>/dev/null | grep -q '^GPU'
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
if have_gpu; then
	ktap_nest "answers, on the GPU" "$engines/answers" cuda selftests/vectors.txt
else
	ktap_skip "answers, on the GPU" "no NVIDIA GPU"
fi
ktap_finish
