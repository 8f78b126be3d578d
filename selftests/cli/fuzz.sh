#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: fuzz.sh FUZZER... A short seeded run of each; FUZZ_RUNS makes it longer.
. selftests/lib/ktap.sh

corpus=$(mktemp -d)
trap 'rm -rf "$corpus"' EXIT
runs=${FUZZ_RUNS:-20000}

for fuzzer; do
	name=${fuzzer##*/fuzz_}
	mkdir "$corpus/$name"
	ktap_test "$name: $runs mutated inputs" "$fuzzer" -seed="${SEED:-1963}" \
		-runs="$runs" -max_len=4096 -artifact_prefix="$fuzzer-" \
		"$corpus/$name" selftests/cli/fixtures
done
ktap_finish
