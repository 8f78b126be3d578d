#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# These tests run in the guest that encrypted-root.sh has booted from a lorenz volume.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh

systemd_is_up() {
	same "$(</proc/1/comm)" systemd
	systemctl is-active sysinit.target
}

root_is_the_volume() {
	local status

	grep '^/dev/mapper/lorenz-root / ext4 rw' /proc/mounts
	status=$(cryptsetup status lorenz-root)
	grep -E 'cipher: +plorenz16-random' <<<"$status"
	grep -F 'integrity: hmac(sha256)' <<<"$status"
}

# With direct I/O the copy is read from the disk, not from the page cache.
root_keeps_a_file() {
	dd if=/bin/bash of=/copy conv=fsync
	dd if=/copy bs=64k iflag=direct | cmp - /bin/bash
}

check "systemd has started the system" systemd_is_up
check "the root has random IVs and integrity" root_is_the_volume
check "it keeps a file" root_keeps_a_file
ktap_finish
