#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: shut.sh [signature], in a guest booted with --stock-af-alg.
#
# Shuts the way into the kernel for real, and reads the diagnosis. It comes
# first, as it needs nothing loaded yet, and leaves AF_ALG open to the module.
# "signature" cannot be undone, so that comes last.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/daemon/guest/lib.sh
. "$(dirname "$0")/lib.sh"

RESTRICT=/proc/sys/crypto/af_alg_restrict
SIG_ENFORCE=/sys/module/module/parameters/sig_enforce
BLACKLIST=/run/modprobe.d/lorenz-test.conf

tidy() {
	rm -f $BLACKLIST
	kill_daemon
}

encrypt_with() {
	lorenz encrypt -q --key-file key --engine "$1" "$ANSWERS/key" >out
}

# diagnosed TEXT: the kernel engine does not open, and gives this reason.
diagnosed() {
	refuses "cannot use the kernel engine.*$1" encrypt_with kernel
}

# without MODULE TEXT: the same, while that module cannot be loaded on demand.
without() {
	mkdir -p "${BLACKLIST%/*}"
	echo "blacklist $1" >"$BLACKLIST"
	diagnosed "$2"
}

test_without() {
	local name="a kernel without the $1 module is diagnosed"

	if [ "$(modinfo -n "$1")" = "(builtin)" ]; then
		ktap_skip "$name" "this one has it built in"
	else
		check "$name" without "$@"
	fi
}

is_restricted() {
	local level

	level=$(<"$RESTRICT")
	diagnosed "crypto.af_alg_restrict.*security setting"
	lorenz status >shown
	grep 'af_alg: *unusable.*crypto.af_alg_restrict' shown
	same "$(<"$RESTRICT")" "$level"
}

# The diagnosis and the manual say that all else works under the restriction.
only_af_alg_is_restricted() {
	local loop

	modprobe -a lorenz loop dm-crypt
	is_restricted
	fails kcapi-enc -c lorenz16 -e --keyfd 3 3<key <"$ANSWERS/key"
	encrypt_with auto

	truncate -s 4096 disk
	loop=$(losetup --find --show disk)
	dmsetup create restricted --table "0 8 crypt capi:lorenz16-plain64 00 0 $loop 0"
	dmsetup remove restricted
	losetup --detach "$loop"

	start_daemon lorenzd --engine cpu --threshold 1 --job-size 16384
	stop_daemon
	grep crypto.af_alg_restrict said
	same "$(<"$RESTRICT")" 1
	wait_until rmmod lorenz
}

test_restriction() {
	modprobe -q af_alg
	if [ ! -e $RESTRICT ]; then
		ktap_skip "crypto.af_alg_restrict" "this kernel has no such setting"
		return
	fi
	check "as it boots, the kernel restricts AF_ALG to a list" same "$(<$RESTRICT)" 1
	check "that is diagnosed, and left alone" is_restricted
	[ -z "${ALL:-}" ] ||
		check "dm-crypt, the cpu engine and lorenzd work under it" only_af_alg_is_restricted
	echo 2 >$RESTRICT
	check "its stricter level is diagnosed too" is_restricted
	# shellcheck source=tools/vm/guest/allow-af-alg
	. "$TOP/tools/vm/guest/allow-af-alg"
}

signature_rejected() {
	[ ! -d "$MODULE" ] || wait_until rmmod lorenz
	echo 1 >"$SIG_ENFORCE"
	refuses "Key was rejected" modprobe lorenz
	diagnosed "only signed modules.*mokutil"
}

printf %32s key >key
if [ $# -eq 0 ]; then
	test_without af_alg "there is no AF_ALG"
	test_restriction
	[ ! -d $MODULE ] || rmmod lorenz
	test_without lorenz "not loaded: run 'modprobe lorenz'"
elif [ -e $SIG_ENFORCE ]; then
	check "a rejected signature is diagnosed" signature_rejected
else
	ktap_skip "a rejected signature" "this kernel checks no signatures"
fi
ktap_finish
