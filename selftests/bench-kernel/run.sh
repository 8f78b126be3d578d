#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Checks that the benchmark works and is safe. It looks at no timing.
# shellcheck disable=SC2317 # ktap_test calls the functions
. selftests/lib/ktap.sh

bench=tools/bench-kernel/run
standin=$B/selftests/cuda/standin
tmp=$(mktemp -d) || exit 1
trap 'rm -rf "$tmp"' EXIT

machine_state() {
	dmsetup ls
	losetup --list
	grep . /sys/module/lorenz/{refcnt,parameters/*}
	grep -sx lorenzd /proc/[0-9]*/comm
	find /dev/shm /run -maxdepth 1 -name 'lorenz-bench*' 2>/dev/null
}

is_as_before() {
	machine_state | diff "$tmp/before" -
}

# has_rows HEADING OFFLOADED ROW...
has_rows() {
	local row figures="[0-9]+ KiB( +[0-9.]+){2} +[0-9]+% +$2%\$"

	for row in "${@:3}"; do
		sed -n "/$1/,/^\$/p" "$tmp/table" | grep -E "^$row +$figures" || return
	done
}

has_shares() {
	local row

	for row; do
		grep -E "^$row( +[0-9.]+){6}" "$tmp/table" || return
	done
}

runs() {
	LD_LIBRARY_PATH=${ALL:+$standin} "$bench" --seconds 0 --ciphers plorenz16 >"$tmp/table"
}

# The benchmark must refuse to run beside a user's lorenz volume, or to write to it.
spares_other_disks() {
	local loop node result

	truncate -s 1M "$tmp/disk" && loop=$(losetup --find --show "$tmp/disk") || return
	dmsetup create --noudevsync "users-$$" --table \
		"0 2048 crypt capi:plorenz16-plain64 0011 0 $loop 0" &&
		node=$(dmsetup info -c --noheadings -o blkdevname "users-$$") &&
		refuses 'in use' "$bench" &&
		refuses 'not our scratch' "$B/tools/bench-kernel/meter" 0 disk "/dev/$node" none
	result=$?
	dmsetup remove --noudevsync --retry "users-$$"
	losetup -d "$loop"
	[ "$result" -eq 0 ] && cmp -n 1M "$tmp/disk" /dev/zero
}

cleans_up_when_stopped() {
	local pid

	"$bench" --seconds 0.05 --ciphers plorenz16 >/dev/null &
	pid=$!
	until grep -qs "^lorenz-bench-$pid" /sys/block/dm-*/dm/name; do
		kill -0 "$pid" || return
		sleep 0.1
	done
	kill "$pid"
	! wait "$pid" && is_as_before
}

absent_driver_takes_one_line() {
	"$B/tools/bench-kernel/meter" 0 afalg lorenz-none lorenz >"$tmp/row" 2>&1
	same "$? $(wc -l <"$tmp/row")" "3 1"
}

modprobe -a lorenz loop dm-crypt
machine_state >"$tmp/before"

ktap_test "it runs" runs
sed 's/^/# /' "$tmp/table"
ktap_test "AES and the bare device" has_rows AES 0 \
	'AF_ALG +ctr.aes.' 'AF_ALG +xts.aes.' 'dm-crypt +xts.aes.' 'dm-crypt +none'
ktap_test "the shares" has_shares 'plorenz16-[a-z0-9]+' 'plorenz16, 8 queued of 512' \
	'plorenz16, dm-crypt, '{4096,512} 'aes-xts, dm-crypt, 512'
batch=('AF_ALG +plorenz16' 'kernel +plorenz16' 'dm-crypt +plorenz16')
ktap_test "in the kernel" has_rows 'In the kernel' 0 \
	'AF_ALG +plorenz16-(avx|sse)[0-9]+' "${batch[@]}" 'dm-crypt +plorenz16.hmac'
ktap_test "the helper on the CPU" has_rows 'offloaded to.*\(avx\|sse\)' 100 "${batch[@]}"
ktap_test "the library" has_rows Without 0 'cpu +plorenz16'
ktap_test "it leaves nothing behind" is_as_before
ktap_test "it keeps away from other disks" spares_other_disks
[ -n "${ALL:-}" ] || ktap_finish

if [ -d "$standin" ]; then
	ktap_test "the helper on the simulated GPU" has_rows simulation 100 "${batch[@]}"
	ktap_test "and the library on it" has_rows Without 0 'cuda +plorenz16'
else
	ktap_missing "the simulated GPU" "no nvcc"
fi
ktap_test "it leaves nothing behind when it is stopped" cleans_up_when_stopped
ktap_test "an absent driver is one row, and no failure" absent_driver_takes_one_line
ktap_test "it refuses an unknown cipher" refuses --ciphers "$bench" --ciphers aes
ktap_finish
