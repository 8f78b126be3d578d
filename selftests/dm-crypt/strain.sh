#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# dm-crypt at its most demanding: long queues, slow and failing disks, a volume
# on a volume, and processors that come and go. A fault here shows as a hang or
# in the kernel's log, and the guest's supervisor watches for both.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/fio.sh
. "$(dirname "$0")/fio.sh"

INLINE=(--perf-no_read_workqueue --perf-no_write_workqueue)
DEPTH=/sys/module/lorenz/parameters/queue_depth

# This disk is slower than even an emulated cipher, so that writes pile up.
slow_disk() {
	[ ! -e /sys/module/null_blk ] || rmmod null_blk
	modprobe null_blk gb=1 memory_backed=1 discard=1 irqmode=2 \
		completion_nsec=40000000 hw_queue_depth=2
	echo none >/sys/block/nullb0/queue/scheduler
	echo 2 >/sys/block/nullb0/queue/nomerges
	DISK=/dev/nullb0
}

# The writes are small, so that many wait for the disk at once.
crowd_the_disk() {
	FIO_SIZE=32k FIO_BLOCK=512 FIO_DEPTH=64 verify
}

# round_trip BYTES: in one request each way.
round_trip() {
	head -c "$1" /dev/urandom >data
	write_at "$MAPPED" 0 "$1" <data
	read_at "$MAPPED" 0 "$1" | cmp - data
}

# past_depth QUEUE_DEPTH BYTES: authenc stands between dm-crypt and us.
past_depth() {
	local DISK=$SCRATCH/sealed before

	rm -f "$DISK"
	truncate -s $((4 * 2 ** 20 + 2 * $2)) "$DISK"
	echo "$1" >"$DEPTH"
	before=$(counter backlogged)
	open_new_luks plorenz16-random --integrity hmac-sha256 --integrity-no-wipe \
		--sector-size 512
	round_trip "$2"
	close
	exceeds backlogged "$before"
}

writes_from_callback() {
	slow_disk
	open_plain "capi:$1-plain64" "${@:2}"
	crowd_the_disk
	close
}

# stacked LOWER_OPTION...: the upper volume's callbacks write to the lower one.
stacked() {
	slow_disk
	echo 4 >"$DEPTH"
	NAME=$LOWER open_plain capi:lorenz16-plain64 "$@"
	DISK=/dev/mapper/$LOWER open_plain capi:plorenz16-plain64 "${INLINE[@]}"
	crowd_the_disk
	round_trip 262144
	close
	NAME=$LOWER close
}

# lower_becomes TARGET [ARGUMENT...]: replaces the device under the volume.
lower_becomes() {
	dmsetup reload "$LOWER" --table "0 8192 $1 $DISK 0 ${*:2}"
	dmsetup resume "$LOWER"
}

reports_errors() {
	dmsetup create "$LOWER" --table "0 8192 linear $DISK 0"
	DISK=/dev/mapper/$LOWER open_plain capi:plorenz16-plain64 "$@"
	round_trip 65536

	# The arguments make the disk work for 0 seconds, then fail for 1, for ever.
	lower_becomes flakey 0 1
	refuses 'Input/output error' write_at "$MAPPED" 0 65536 </dev/zero
	refuses 'Input/output error' read_at "$MAPPED" 0 65536

	lower_becomes linear
	read_at "$MAPPED" 0 65536 | cmp - data
	close
	dmsetup remove "$LOWER"
}

discard_often() {
	for _ in {1..5}; do
		write_at "$MAPPED" 4096 65536 </dev/zero
		differ -s -n 65536 <(read_at "$DISK" 4096 65536) /dev/zero
		blkdiscard -f -o $((4096 * 512)) -l 65536 "$MAPPED"
		read_at "$DISK" 4096 65536 | cmp -n 65536 - /dev/zero
	done
}

discards() {
	slow_disk
	open_plain capi:plorenz16-plain64 --allow-discards "${INLINE[@]}"
	FIO_SIZE=64k under_fio discard_often
	close
}

# Each change waits for a request to come through, so that it meets the load.
unplug_often() {
	local before

	for online in 0 1 0 1 0 1; do
		before=$(counter batch_requests)
		wait_until exceeds batch_requests "$before"
		echo "$online" >/sys/devices/system/cpu/cpu1/online
	done
}

hotplug() {
	open_plain capi:lorenz16-plain64 "$@"
	FIO_SIZE=256k under_fio unplug_often
	close
}

# try NAME COMMAND...: leaves the queue's depth as it was.
try() {
	check "$@"
	echo "$usual_depth" >"$DEPTH"
}

# try_hotplug NAME OPTION...
try_hotplug() {
	if [ -e /sys/devices/system/cpu/cpu1/online ]; then
		check "$1" hotplug "${@:2}"
	else
		ktap_skip "$1" "there is only one"
	fi
}

if [ -z "${LORENZ_GUEST:-}" ]; then
	ktap_skip "strain" "it changes the kernel's settings, so only in a guest"
	ktap_finish
fi
usual_depth=$(<$DEPTH)

try "an integrity volume, past the queue's depth" past_depth 4 131072
try "a slow disk, written to from the callback" writes_from_callback plorenz16 "${INLINE[@]}"
try "a volume on a volume, on a slow disk" stacked "${INLINE[@]}"
try "a failing disk" reports_errors "${INLINE[@]}"
try "discards among writes" discards
try_hotplug "processors come and go" "${INLINE[@]}"
if [ -n "${ALL:-}" ]; then
	try "a slow disk, with dm-crypt's queues" writes_from_callback lorenz16
	try "a volume on a volume that has queues" stacked
	try "a failing disk, with dm-crypt's queues" reports_errors
	try_hotplug "processors come and go, with dm-crypt's queues" --perf-same_cpu_crypt
fi
if [ -n "${FULL:-}" ]; then
	try "an integrity volume, past the default depth" past_depth "$usual_depth" $((64 << 20))
fi
rmmod null_blk
ktap_finish
