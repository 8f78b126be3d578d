# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# What the tests that run as root beside the module share. Sourcing this file also
# moves to a scratch directory.

set -u -o pipefail
export LC_ALL=C

TOP=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
# shellcheck source=selftests/lib/ktap.sh
. "$TOP/selftests/lib/ktap.sh"

B=$(realpath "${B:-$TOP/build}")
REFERENCE=${REFERENCE:-$B/selftests/reference}
VARIANTS=(lorenz plorenz lorenz16 plorenz16)

# These values must be the same as in reference.py, which makes the answers.
PASSWORD=butterfly
PBKDF=(--salt 1963 --pbkdfiter 3)
IV=a0a1a2a3a4a5a6a7a8a9aaabacadaeafb0b1b2b3b4b5b6b7b8b9babbbcbdbebf
FIRST_SECTOR=2056

SCRATCH=$(mktemp -d)
cd "$SCRATCH" || exit
# A test that fails may leave something mounted here.
trap 'rm -rf --one-file-system "$SCRATCH"' EXIT

# wait_until COMMAND...
wait_until() {
	local limit=$((SECONDS + 120 * ${VM_SLOWDOWN:-1}))

	until "$@"; do
		[ $SECONDS -lt $limit ] || return
		sleep 0.1
	done
}

# need PROGRAM...: ends the script unless they, and the module, are there.
need() {
	local program

	for program; do
		if ! command -v "$program" >/dev/null; then
			ktap_missing "${0##*/}" "$program is not installed"
			ktap_finish
		fi
	done
	if [ $UID -ne 0 ] || ! modprobe --dry-run lorenz; then
		ktap_missing "${0##*/}" "needs root, and a lorenz.ko for this kernel"
		ktap_finish
	fi
}

# The drivers of a variant, in order of rising priority.
drivers_of() {
	awk -v name="$1" '
	$1 == "name" { ours = $3 == name }
	$1 == "driver" { driver = $3 }
	$1 == "priority" && ours { print $3, driver }' /proc/crypto |
		sort -n | cut -d ' ' -f 2
}

# as_written PAGE NAME: runs a block of commands from the documentation.
as_written() {
	local commands

	commands=$("$TOP/selftests/guest/snippet" "$TOP/Documentation/$1.rst" "$2")
	bash -e -o pipefail -x -c "$commands"
}
