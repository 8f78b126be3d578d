#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: bench.sh PROGRAM. That the benchmark works; nothing here is timed.
# shellcheck disable=SC2016,SC2317 # jq has variables; ktap_test calls functions
. selftests/lib/ktap.sh

bench=$1
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

holds() {
	json_holds "$tmp/results.json" "$1"
}

plots() {
	tools/bench/plot "$tmp/results.json" "$tmp/results.svg" &&
		grep -q plorenz16 "$tmp/results.svg"
}

same_ratios_from_fewer_cells() {
	"$bench" --quick --ratios --json "$tmp/few.json" &&
		holds "$(<"$tmp/few.json")"' as $few |
			[.ratios[].name] == [$few.ratios[].name] and
			(.rates | length) > ($few.rates | length)'
}

refuses_rounds() {
	"$bench" --rounds 100 2>&1 | grep 'takes 1 to 99'
}

ktap_test "a quick run verifies its outputs" \
	"$bench" --quick --json "$tmp/results.json"
ktap_test "every cell has a rate" holds '.rates | all(.mb_per_s > 0)'
ktap_test "four variants and four sizes on each back end" holds '
	[.rates[] | select(.threads == 1 and (.name | test("^p?lorenz")) and
		(.backend | startswith("lanes") | not))] |
	group_by(.backend) | length >= 2 and all(length == 16)'
ktap_test "the fast variants are held to shares of the limits" holds '
	[.ratios[] | select(.name | test("lorenz16.* / (arithmetic peak|latency limit)"))] |
	length == 4 and all(.value > 0) and (map(.target | values) | length == 3)'
ktap_test "clang's objects are compared" \
	holds '[.ratios[] | select(.name | test("clang"))] | length == 4'
ktap_test "the ratio to software AES is given, with no target" holds '
	.ratios | any((.name | test("without AES instructions")) and .target == null)'
ktap_test "so is what a second thread can add, if there is a second core" holds '
	(.cores > 1) == (.ratios | any(.name == "arithmetic peak: two threads / one"))'
ktap_test "--ratios leaves out no ratio" same_ratios_from_fewer_cells
ktap_test "the plot is drawn" plots
ktap_test "too many rounds are refused" refuses_rounds
ktap_finish
