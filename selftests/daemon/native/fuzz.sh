#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: fuzz.sh FUZZER MESSAGES_TEST WORK_DIR
#
# A short run from a fixed seed. For a long one, set FUZZ_RUNS.
set -u
# shellcheck source=selftests/lib/ktap.sh
. selftests/lib/ktap.sh

fuzzer=$1 messages=$2 work=$3
rm -rf "$work"
mkdir -p "$work/corpus"

ktap_test "the parser's test writes a first corpus" "$messages" "$work/corpus"
ktap_test "the message parser survives fuzzing" "$fuzzer" -seed="${SEED:-1}" \
	-runs="${FUZZ_RUNS:-200000}" -max_len=2048 -verbosity=0 \
	-artifact_prefix="$work/" "$work/corpus"
ktap_finish
