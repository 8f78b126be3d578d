# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The harness of the shell tests: KTAP output, the ways to run a test, and the
# assertions. Source it, and end with ktap_finish.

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

# ktap_skip NAME WHY: for absent hardware.
ktap_skip() {
	ktap_pass "$1 # SKIP $2"
}

# ktap_missing NAME WHY: for absent software, which is a failure in CI.
ktap_missing() {
	if [ -n "${CI:-}" ]; then
		ktap_fail "$1 # required in CI: $2"
	else
		ktap_skip "$1" "$2"
	fi
}

ktap_finish() {
	echo "1..$ktap_tests"
	exit $((ktap_failures > 0))
}

# ktap_test NAME COMMAND...: a test that the command's own status decides. It
# runs in a subshell, and its output is shown only if it fails.
ktap_test() {
	local output

	if output=$("${@:2}" 2>&1); then
		ktap_pass "$1"
	else
		printf '%s\n' "$output" | sed 's/^/# /'
		ktap_fail "$1"
	fi
}

# This runs after each check. A script that has things to undo redefines it.
tidy() {
	:
}

# check NAME FUNCTION...: a test that fails at the first command in the function
# that does. Never call it from a condition, where the shell ignores "set -e".
check() {
	local output status

	# A process left in the background would hold a pipe open, so use a file.
	output=$(mktemp)
	(
		set -eE -o pipefail
		trap 'echo "${BASH_SOURCE[0]##*/}:$LINENO: $BASH_COMMAND: status $?" >&2' ERR
		"${@:2}"
	) </dev/null &>"$output"
	status=$?
	tidy &>>"$output"
	if [ $status -eq 0 ]; then
		ktap_pass "$1"
	else
		sed 's/^/# /' "$output"
		ktap_fail "$1"
	fi
	rm "$output"
}

# ktap_nest NAME COMMAND...: for a command that prints KTAP itself.
ktap_nest() {
	local output verdict=ktap_pass

	output=$("${@:2}" 2>&1) || verdict=ktap_fail
	printf '%s\n' "$output" | sed 's/^/  /'
	$verdict "$1"
}

# The assertions below work under both ktap_test and check.

same() {
	[ "$1" = "$2" ] || {
		echo "got '$1', expected '$2'" >&2
		return 1
	}
}

# fails COMMAND...: "set -e" would let a plain "! COMMAND" pass. A command that
# could not be run at all (126 or 127) has shown nothing, and does not count.
fails() {
	local status=0

	"$@" || status=$?
	((status != 0 && status != 126 && status != 127))
}

# refuses PATTERN COMMAND...: the command fails, and its output says why.
refuses() {
	local output

	! output=$("${@:2}" 2>&1) && grep -e "$1" <<<"$output"
}

# exits STATUS PATTERN COMMAND...: the command ends with that status, and its
# standard error has the pattern. Both of its outputs are passed on.
exits() {
	local errors status=0

	{ errors=$("${@:3}" 2>&1 >&9 9>&-) || status=$?; } 9>&1
	printf '%s\n' "$errors" >&2
	same "$status" "$1" && grep -q -e "$2" <<<"$errors"
}

# lacks GREP_ARGUMENT...: grep finds nothing. Unlike "fails grep", this does not
# pass when the file is missing.
lacks() {
	exits 1 '' grep "$@"
}

# differ CMP_ARGUMENT...: likewise, two files that exist are not the same.
differ() {
	exits 1 '' cmp "$@"
}

# json_holds FILE FILTER: jq's filter gives true. A plain "jq -e" also passes on
# an empty file.
json_holds() {
	jq -en "[input | ($2)] == [true]" "$1"
}

# if_namespaces RUNNER NAME COMMAND...: runs a test that calls with_node. Some
# systems keep user namespaces from users.
if_namespaces() {
	if with_node none true 2>/dev/null; then
		"$@"
	else
		ktap_missing "$2" "needs to mount in a user namespace"
	fi
}

# with_node NODE COMMAND...: runs the command under a /dev of its own, which has
# only that name in it. It is a plain file, and NODE_MODE is its mode.
with_node() {
	# shellcheck disable=SC2016 # the inner shell expands these
	unshare --map-root-user --mount sh -c 'mount -t tmpfs none /dev &&
		mkdir /dev/dri && : >"/dev/$0" && chmod "${NODE_MODE:-666}" "/dev/$0" &&
		exec "$@"' "$@"
}
