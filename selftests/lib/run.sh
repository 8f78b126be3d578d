#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests the harness and the list of suites. An assertion that cannot fail would
# hide faults in every other suite.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
: >"$work/empty"
echo '{"n": 1}' >"$work/json"

# rejects ASSERTION...: it does not rely on "fails", which is under test here.
rejects() {
	! "$@"
}

complain() {
	echo output && echo complaint >&2 && return 3
}

passes_output_on() {
	same "$(exits 3 complaint complain 2>"$work/errors")" output
	same "$(<"$work/errors")" complaint
}

shell_failures_count() {
	exits 1 '' bash -c '. selftests/lib/ktap.sh
		midway() { false; true; }
		check a midway; ktap_test b same 1 2; ktap_nest c false; check d same 1 1
		ktap_finish' >"$work/said" &&
		[ "$(grep 'ok ' "$work/said" | xargs)" = 'not ok 1 a not ok 2 b not ok 3 c ok 4 d' ]
}

python_failure_counts() {
	printf 'def test_a(): assert False\ndef test_b(): pass\n' >"$work/test_x.py"
	exits 1 '' selftests/lib/python selftests/lib/ktap.py "$work/test_x.py" >"$work/said"
	same "$(grep 'ok ' "$work/said" | xargs)" 'not ok 1 x: a ok 2 x: b'
}

listed_suites() {
	make -s help | sed '1,/^The suites/d; s/^....//; s/ .*//'
}

help_lists_every_suite() {
	same "$(listed_suites | sort)" \
		"$(grep -hoE '^suite-[a-z0-9-]+' selftests/*/build.mk | cut -d - -f 2- | sort -u)"
}

# A misspelt name would leave its suite without packages on a fresh machine.
headings_name_suites() {
	local name

	listed_suites >"$work/suites"
	grep '^\[' tools/scripts/packages | grep -oE 'test\.[^] ]+' | while read -r name; do
		name=${name#test.}
		grep -qx -e "${name//\*/.*}" "$work/suites"
	done
}

suites_get_their_own_packages() {
	tools/scripts/install-deps --list test.web >"$work/web"
	tools/scripts/install-deps --list test.engines >"$work/engines"
	grep -x chromium "$work/web"
	grep -x gcc "$work/engines"
	lacks -E 'chromium|qemu|fftw' "$work/engines"
}

check "fails: not for success" rejects fails true
check "fails: not for a missing program" rejects fails "$work/absent"
check "refuses: not for success" rejects refuses output echo output
check "refuses: not for another message" rejects refuses other complain
check "exits: not for another status" rejects exits 2 complaint complain
check "exits: not for text on the standard output" rejects exits 3 output complain
check "exits: passes both outputs on" passes_output_on
check "lacks: not for a missing file" rejects lacks text "$work/absent"
check "differ: not for a missing file" rejects differ "$work/empty" "$work/absent"
check "json_holds: for what is true" json_holds "$work/json" '.n == 1'
check "json_holds: not for an empty file" rejects json_holds "$work/empty" true
check "json_holds: not for a filter with no answer" rejects json_holds "$work/json" empty
# A broken harness could not report this failure, so it ends the script instead.
shell_failures_count || exit
ktap_pass "a shell test that fails is reported"
check "a Python test that fails is reported" python_failure_counts
check "make help lists every suite" help_lists_every_suite
check "the list of packages names only real suites" headings_name_suites
check "a suite gets its own packages, and no others" suites_get_their_own_packages
check "an unknown suite is refused" refuses 'no suite "nope"' make -n check ONLY=nope
ktap_finish
