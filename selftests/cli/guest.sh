#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The command beside kcapi-enc and the module, and on real disks. Needs root.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh
set -o pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit

# status_shows EXPRESSION...
status_shows() {
	local shown expression

	shown=$(lorenz status) || return
	echo "$shown"
	for expression; do
		[[ $shown =~ $expression ]] || return
	done
}

without_module() {
	status_shows 'module: +[^:]*not loaded.*modprobe lorenz' &&
		[ ! -e /sys/module/lorenz ]
}

# like_kcapi_enc NAME SIZE KEY [OPTION...]: each reads what the other writes.
like_kcapi_enc() {
	local ours=(--raw -q -c "$1" --key-file "$3" "${@:4}")
	local theirs=(-q -c "$1" --keyfd 3)

	[ "$4" != --iv ] || theirs+=(--iv "$5")
	rm -f theirs
	head -c "$2" data >plain &&
		kcapi-enc -e "${theirs[@]}" -i plain -o theirs 3<"$3" &&
		lorenz encrypt "${ours[@]}" plain >ours &&
		cmp ours theirs &&
		lorenz decrypt "${ours[@]}" theirs | cmp - plain &&
		kcapi-enc -d "${theirs[@]}" <ours 3<"$3" | cmp - plain
}

long_key() {
	exits 2 '--key-len 32' lorenz encrypt --raw -c lorenz16 --key-file long data &&
		like_kcapi_enc lorenz16 99 long --key-len 32
}

kernel_bytes() {
	local counters=/sys/module/lorenz/counters

	echo $(($(<"$counters"/kernel_bytes) + $(<"$counters"/sync_bytes)))
}

# through_kernel NAME SIZE
through_kernel() {
	local before

	before=$(kernel_bytes)
	head -c "$2" data >plain &&
		lorenz encrypt -q -c "$1" --key-file key --engine kernel plain >stored &&
		lorenz decrypt -q --key-file key --engine cpu stored | cmp - plain &&
		lorenz decrypt -q --key-file key --engine kernel stored | cmp - plain &&
		[ $(($(kernel_bytes) - before)) -ge $((2 * $2)) ]
}

# Unlike the other commands, rekey has two streams open on the engine.
rekeys_through_kernel() {
	head -c 2000 data >plain &&
		lorenz encrypt -q -c lorenz16 --key-file key plain >stored &&
		lorenz rekey -q --key-file key --new-key-file long -c plorenz16 \
			--engine kernel stored &&
		lorenz decrypt -q --key-file long --engine cpu stored | cmp - plain
}

# rekey_lacks OLD NEW: the module lacks one of them. With no terminal to prompt on,
# the status shows that the refusal comes before the new password is asked for.
rekey_lacks() {
	lorenz encrypt -q -c "$1" --key-file key </dev/null >stored && cp stored before &&
		exits 6 'cannot use the kernel engine: .*lorenz17,' \
			setsid -w lorenz rekey --key-file key -c "$2" --engine kernel stored &&
		cmp stored before
}

with_helper() {
	local helper status

	exec 3< <(exec lorenzd --engine cpu --threshold 7 --job-size 1048576 2>&1)
	helper=$!
	grep -m 1 serving <&3 &&
		status_shows 'helper: +attached, engine' 'threshold +7 lanes'
	status=$?
	kill "$helper"
	wait "$helper"
	return "$status"
}

# The emulated CPU's own check would take long, and other suites have it.
checks_module() {
	setpriv --reuid 65534 --regid 65534 --clear-groups lorenz check --engine kernel |
		tee /dev/stderr | grep -c -e 'verdict *right' -e ' steps .*MB/s' | grep -x 3
}

heeds_quota() {
	mountpoint -q /sys/fs/cgroup || mount -t cgroup2 cgroup /sys/fs/cgroup
	echo +cpu >/sys/fs/cgroup/cgroup.subtree_control &&
		mkdir -p /sys/fs/cgroup/limited/inner &&
		echo 100000 100000 >/sys/fs/cgroup/limited/cpu.max &&
		status_shows 'on 2 cores' &&
		echo "$BASHPID" >/sys/fs/cgroup/limited/inner/cgroup.procs &&
		status_shows 'on 1 core;'
}

# With the helper stopped, the kernel takes every job back and gives right
# bytes, which must not count in the helper's favour.
check_suspects_helper() {
	local helper status

	exec 3< <(exec lorenzd --engine cpu --threshold 1 --job-size 65536 --timeout 1 2>&1)
	helper=$!
	grep -m 1 serving <&3 && kill -STOP "$helper" &&
		exits 1 'could not be checked' lorenz check --engine kernel
	status=$?
	kill -KILL "$helper"
	wait "$helper"
	return "$status"
}

full_disk() {
	local status

	mkdir small && mount -t tmpfs -o size=64k none small || return
	echo old >small/out
	exits 1 'No space left' lorenz encrypt -c plorenz8 --key-file key -f \
		-o small/out data &&
		[ "$(ls -A small)" = out ] && [ "$(<small/out)" = old ]
	status=$?
	umount small
	return "$status"
}

block_device() {
	local raw=(--raw -c plorenz8 --key-file key) disk status

	truncate -s 4096 image && head -c 4096 data >plain &&
		disk=$(losetup --find --show image) || return
	exits 7 --force lorenz encrypt "${raw[@]}" -o "$disk" plain &&
		exits 7 'same file' lorenz encrypt "${raw[@]}" -f -o "$disk" "$disk" &&
		lorenz encrypt "${raw[@]}" -f -o "$disk" plain &&
		lorenz decrypt "${raw[@]}" "$disk" | cmp - plain
	status=$?
	losetup --detach "$disk"
	return "$status"
}

lorenz keygen -o key
echo 123456 >short
head -c 263001 /dev/urandom >data
head -c 33 data >long

if [ -n "${LORENZ_GUEST:-}" ]; then
	ktap_test "status names the cure, and loads nothing" without_module
fi
modprobe -a lorenz loop

ktap_test "--raw: lorenz, no IV" like_kcapi_enc lorenz 33 key
if [ -n "${ALL:-}" ]; then
	ktap_test "--raw: plorenz, a whole IV" like_kcapi_enc plorenz 513 key \
		--iv 000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f
	ktap_test "--raw: lorenz16, a short IV and a key with a line end" \
		like_kcapi_enc lorenz16 126977 short --iv 0102
	ktap_test "--raw: plorenz16, two batches and a wrapping counter" \
		like_kcapi_enc plorenz16 263001 key \
		--iv 00000000000000000000000000000000feffffffffffffff
	ktap_test "--raw: a key file longer than kcapi-enc reads" long_key
	ktap_test "--engine kernel: plorenz16" through_kernel plorenz16 263001
fi

ktap_test "--engine kernel: lorenz16" through_kernel lorenz16 66000
ktap_test "--engine kernel: rekey" rekeys_through_kernel
ktap_test "--engine kernel: a variant that the module lacks" \
	exits 6 plorenz16 lorenz encrypt -c plorenz17 --engine kernel data
ktap_test "--engine kernel: rekey to a variant that the module lacks" \
	rekey_lacks plorenz plorenz17
ktap_test "--engine kernel: rekey from a variant that the module lacks" \
	rekey_lacks plorenz17 plorenz

ktap_test "status with the module" status_shows 'af_alg: +usable' \
	'module: +loaded' 'lorenz-generic +priority' \
	'plorenz16-batch +priority [0-9]+, asynchronous' '(kernel|sync)_bytes +[1-9]'
if [ -n "${LORENZ_GUEST:-}" ]; then
	ktap_test "status without a helper" status_shows 'helper: +none attached'
	ktap_test "status with a helper" with_helper
	[ -z "${FULL:-}" ] || ktap_test "check does not clear a helper that fails" check_suspects_helper
fi
[ -z "${ALL:-}" ] || ktap_test "check finds the module right, with no root" checks_module
if [ -n "${LORENZ_GUEST:-}" ] && [ "$(nproc)" = 2 ]; then
	ktap_test "a cgroup's quota limits the threads" heeds_quota
else
	ktap_skip "a cgroup's quota limits the threads" "it needs a guest with two CPUs"
fi

ktap_test "a full disk leaves the old file" full_disk
ktap_test "a block device is written only by force" block_device
ktap_finish
