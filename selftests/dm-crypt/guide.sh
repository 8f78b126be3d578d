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
		"create reopen plain luks-plain64 reencrypt counters"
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

reencrypts_to_aes() {
	local mapped=/dev/mapper/lorenz-disk

	guide luks-plain64
	head -c 65536 /dev/urandom >data
	cryptsetup open --key-file disk.key old.img lorenz-disk
	write_at "$mapped" 0 65536 <data
	cryptsetup close lorenz-disk
	guide reencrypt
	cryptsetup open --key-file disk.key old.img lorenz-disk
	cryptsetup status lorenz-disk | grep -E 'cipher: +aes-xts-plain64'
	read_at "$mapped" 0 65536 | cmp - data
}

check "every block of commands is run here" all_blocks_are_tested
check "a volume with random IVs and integrity keeps a file" keeps_a_file
if [ -n "${ALL:-}" ]; then
	check "plain mode" guide plain
	check "reencrypt takes a plain64 volume to AES" reencrypts_to_aes
	check "the counters" shows_counters
fi
ktap_finish
