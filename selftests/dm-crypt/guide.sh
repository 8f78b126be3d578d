#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The commands of Documentation/dm-crypt.rst, as they are written there.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "$0")/lib.sh"

guide() {
	as_written dm-crypt "$1"
}

all_blocks_are_tested() {
	local page=$TOP/Documentation/dm-crypt.rst

	same "$(sed -n 's/^\.\. tested: //p' "$page" | xargs)" \
		"create reopen plain counters initramfs"
	same "$(grep -c '::$' "$page")" "$(grep -c '^\.\. tested: ' "$page")"
}

keeps_a_file() {
	guide create
	guide reopen >reopened
	grep -x 'a flap of the wings' reopened
	grep -E 'cipher: +plorenz16-random' reopened
	grep -F 'integrity: hmac(sha256)' reopened
}

shows_counters() {
	guide counters | grep -E 'kernel_lanes:[1-9]'
}

# Only in a guest, whose changes are thrown away. The host's own hooks, and its
# choice of drivers, would take minutes and have no bearing on our module.
goes_into_an_initramfs() {
	local release dir

	release=$(uname -r)
	for dir in /boot /etc/initramfs-tools /{usr/share,var/lib}/initramfs-tools; do
		mkdir -p "$dir"
		mount -t tmpfs empty "$dir"
	done
	tar -C "$CACHE/initramfs-tools" -c --exclude=doc --exclude=man --exclude=hooks etc usr |
		tar -C / -x --keep-directory-symlink
	mkdir -p /{etc,usr/share}/initramfs-tools/{hooks,conf.d,scripts}
	printf '%s\n' MODULES=list COMPRESS=gzip BUSYBOX=n >/etc/initramfs-tools/conf.d/small
	echo CONFIG_RD_GZIP=y >"/boot/config-$release"
	touch "/boot/initrd.img-$release"
	guide initramfs
}

check "every block of commands is run here" all_blocks_are_tested
check "a volume with random IVs and integrity keeps a file" keeps_a_file
if [ -n "${ALL:-}" ]; then
	check "plain mode" guide plain
	check "the counters" shows_counters
fi
if [ -z "${LORENZ_GUEST:-}" ]; then
	ktap_skip "an initramfs" "it would change this machine's own"
elif [ -z "${FULL:-}" ]; then
	ktap_skip "an initramfs" "slow under emulation; FULL=1 runs it"
elif [ ! -d "$CACHE/initramfs-tools" ]; then
	ktap_missing "an initramfs" "initramfs-tools was not downloaded"
else
	check "an initramfs" goes_into_an_initramfs
fi
ktap_finish
