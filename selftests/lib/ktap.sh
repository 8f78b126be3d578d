# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=sh
#
# KTAP output for shell tests. Source it, and end with ktap_finish.

ktap_tests=0
ktap_failures=0
echo "KTAP version 1"

ktap_pass() {
	ktap_tests=$((ktap_tests + 1))
	echo "ok $ktap_tests $1"
}

ktap_fail() {
	ktap_tests=$((ktap_tests + 1))
	ktap_failures=$((ktap_failures + 1))
	echo "not ok $ktap_tests $1"
}

# ktap_test NAME COMMAND...: runs in a subshell; its output shows if it fails.
ktap_test() {
	ktap_name=$1
	shift
	if ktap_output=$("$@" 2>&1); then
		ktap_pass "$ktap_name"
	else
		printf '%s\n' "$ktap_output" | sed 's/^/# /'
		ktap_fail "$ktap_name"
	fi
}

# ktap_nest NAME COMMAND...: for a command that prints KTAP itself.
ktap_nest() {
	ktap_name=$1
	shift
	ktap_output=$("$@" 2>&1) && ktap_verdict=ktap_pass || ktap_verdict=ktap_fail
	printf '%s\n' "$ktap_output" | sed 's/^/  /'
	$ktap_verdict "$ktap_name"
}

# ktap_skip NAME WHY: for absent hardware.
ktap_skip() {
	ktap_pass "$1 # SKIP $2"
}

# ktap_missing NAME WHY: for absent software; a failure in CI.
ktap_missing() {
	if [ -n "${CI:-}" ]; then
		ktap_fail "$1 # required in CI: $2"
	else
		ktap_skip "$1" "$2"
	fi
}

# if_namespaces RUNNER NAME COMMAND...: some systems keep user namespaces from users.
if_namespaces() {
	if unshare --map-root-user --mount mount -t tmpfs none /dev 2>/dev/null; then
		"$@"
	else
		ktap_missing "$2" "needs to mount in a user namespace"
	fi
}

ktap_finish() {
	echo "1..$ktap_tests"
	exit $((ktap_failures > 0))
}
