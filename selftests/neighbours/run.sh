#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What one user of the module can do to the rest of the machine, through real
# volumes and sockets. Progress is read from the counters, never from a clock.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "$0")/../dm-crypt/lib.sh"

MIB=$((1 << 20))
REQUEST=$B/selftests/neighbours/request

# Some work has to last for seconds, and an emulator is a hundred times slower.
if grep -q QEMU /proc/cpuinfo; then
	SLOW=plorenz16 SLOW_DRIVER=plorenz16-generic SLOW_COPIES=1 INTEGER_BYTES=$((MIB / 8))
else
	SLOW=plorenz SLOW_DRIVER=lorenz-wait SLOW_COPIES=16 INTEGER_BYTES=$MIB
fi

# begin COUNTER COMMAND...: in the background as $busy, until that counter moves.
# Its output goes to the file "begun".
begin() {
	local before

	before=$(counter "$1")
	"${@:2}" <&0 >begun &
	busy=$!
	trap 'jobs -p | xargs -r kill 2>/dev/null || true' EXIT
	until exceeds "$1" "$before"; do
		kill -0 "$busy"
		sleep 0.02
	done
}

# ends_early COUNTER AMOUNT: when $busy is killed, the counter stays below that.
ends_early() {
	local status=0

	kill "$busy"
	wait "$busy" || status=$?
	same "$status" 143
	fails exceeds "$1" "$2"
}

suspend() {
	echo freezer >/sys/power/pm_test
	echo 0 >/sys/module/suspend/parameters/pm_test_delay
	echo freeze >/sys/power/state
}

# stop_a_helper THRESHOLD: it then keeps its jobs for longer than the guest lives.
stop_a_helper() {
	# The last helper's log must not pass for this one's.
	rm -f log
	lorenzd --engine cpu --threshold "$1" --timeout 600000 \
		--job-size 16777216 2>log &
	echo $! >helper.pid
	wait_until grep -qs serving log
	kill -STOP $!
}

reads_during_a_write() {
	local volume

	reload
	open_plain "capi:$SLOW-plain64" --sector-size "$1" --size 8192
	NAME=$LOWER open_plain "capi:$SLOW-plain64" --sector-size "$1" --offset 8192 --shared
	begin kernel_batches dd if=/dev/zero of="$MAPPED" bs=3M count=1 oflag=direct
	wait_until exceeds batch_requests $((3 * MIB / $1 - 1))
	for volume in "/dev/mapper/$LOWER" "$MAPPED"; do
		read_at "$volume" 8000 4096 >/dev/null
	done
	fails exceeds kernel_bytes $((2 * MIB))
	wait "$busy"
}

killed_in_its_own_thread() {
	reload
	begin fpu_sections "$REQUEST" lorenz-wait "$KEY" <"$REFERENCE/plain"
	# The whole request would take a section for every 20 bytes, or more.
	ends_early fpu_sections $((MIB / 40))
}

killed_in_the_queue() {
	reload
	begin batch_requests "$REQUEST" "$SLOW-wait" "$KEY" <"$REFERENCE/plain"
	ends_early kernel_bytes $((MIB * 3 / 4))
}

# beside_a_held_job VARIANT
beside_a_held_job() {
	reload
	open_plain capi:plorenz16-plain64
	stop_a_helper 1
	begin messages "$REQUEST" "$1-wait" "$KEY" <"$REFERENCE/plain"
	read_at "$MAPPED" 0 512 | cmp - <(head -c 512 "$DISK" | "$REQUEST" plorenz16-generic "$KEY")
	read_at "$MAPPED" 0 4096 >/dev/null
	same "$(counter kernel_bytes)" 4608
	ends_early kernel_bytes 4608
	wait_until exceeds fallback_bytes $((MIB - 1))
}

# is_decrypted VARIANT BYTES FILE: it is what the command makes of the same input.
is_decrypted() {
	head -c "$2" "$REFERENCE/plain" | lorenz decrypt -q --raw --engine cpu -c "$1" \
		--key-file "$KEY" --iv "$(printf %064d 0)" | cmp - "$3"
}

# Neither request reaches the threshold alone, so the job has lanes of both.
job_outlives_one_owner() {
	local survivor

	reload
	stop_a_helper $((MIB / 512 + 1))
	"$REQUEST" "$SLOW-wait" "$KEY" <"$REFERENCE/plain" >out &
	survivor=$!
	begin messages "$REQUEST" "$SLOW-wait" "$KEY" </dev/zero
	ends_early fallback_bytes 0
	kill -CONT "$(<helper.pid)"
	wait "$survivor"
	exceeds offloaded_bytes "$MIB"
	is_decrypted "$SLOW" "$MIB" out
}

# dm-crypt encrypts in the writer's task here, which has the signal pending.
sectors_outlive_their_writer() {
	local size=$INTEGER_BYTES

	open_plain capi:plorenz16-generic-plain64 --sector-size 4096 --perf-no_write_workqueue
	begin sync_requests dd if="$REFERENCE/plain" of="$MAPPED" bs="$size" count=1 oflag=direct
	kill -KILL "$busy"
	fails wait "$busy"
	close
	open_plain capi:plorenz16-plain64 --sector-size 4096
	read_at "$MAPPED" 0 "$size" | cmp -n "$size" - "$REFERENCE/plain"
}

suspends_in_its_own_thread() {
	reload
	begin fpu_sections "$REQUEST" lorenz-wait "$KEY" <"$REFERENCE/plain"
	suspend
	wait_until exceeds fpu_sections $(($(counter fpu_sections) + 10))
	ends_early fpu_sections $((MIB / 20))
}

# This request outlasts the time that suspend gives it, and ends after the thaw.
keeps_its_bytes() {
	begin sync_requests "$REQUEST" "$SLOW_DRIVER" "$KEY" \
		< <(head -c $((MIB / 2)) "$REFERENCE/plain")
	suspend
	wait "$busy"
	is_decrypted "${SLOW_DRIVER%-*}" $((MIB / 2)) begun
}

# Together these requests last far longer than suspend lets one run on.
suspends_in_the_queue() {
	local clients=$((SLOW_COPIES * $(nproc)))

	reload
	for _ in $(seq "$clients"); do
		begin batch_requests "$REQUEST" plorenz-wait "$KEY" <"$REFERENCE/plain"
	done
	suspend
	fails exceeds kernel_bytes $((clients * MIB - 1))
	jobs -p | grep -vx "$busy" | xargs -r kill
	ends_early kernel_bytes $((clients * MIB - 1))
	wait
}

suspends_a_shared_socket() {
	begin sync_requests "$REQUEST" plorenz16-generic "$KEY" shared \
		< <(head -c $((INTEGER_BYTES / 16)) "$REFERENCE/plain")
	suspend
	kill "$busy"
	fails wait "$busy"
}

as_nobody() {
	setpriv --reuid 65534 --regid 65534 --clear-groups "$@"
}

# The bind fails where AF_ALG takes no asynchronous driver, but leaves the instance.
cryptd_leaves_the_name() {
	reload
	as_nobody kcapi-enc -c 'cryptd(lorenz16)' -e --keyfd 3 3<"$KEY" <"$KEY" >out || true
	grep '^driver *: cryptd(lorenz16-wait)' /proc/crypto
	open_plain capi:lorenz16-plain64
	read_at "$MAPPED" 0 4096 >/dev/null
	same "$(counter batch_requests)" 8
}

# pcrypt BYTES. The key is authenc's: the length of the cipher's key, then both.
pcrypt() {
	head -c "$1" "$REFERENCE/plain" |
		as_nobody kcapi-enc -c 'pcrypt(authenc(hmac(sha256-generic),lorenz-sse2))' \
			-e --iv "$IV" --aad 00 --taglen 16 --keyfd 3 \
			3< <(printf '\10\0\1\0\0\0\0\10%024d' 0) >out
}

pcrypt_is_limited() {
	fails pcrypt 24576
	dmesg | grep 'lorenz: refused 24576 bytes'
}

if [ -z "${LORENZ_GUEST:-}" ]; then
	ktap_skip "neighbours" "it suspends the machine, so only in a guest"
	ktap_finish
fi
need cryptsetup dmsetup kcapi-enc lorenzd
modprobe -a lorenz dm-crypt loop
# Linux 6.1 leaves a socket too little for the scatterlists of a mebibyte.
echo 131072 >/proc/sys/net/core/optmem_max

check "reads of two volumes overtake a long write to one" reads_during_a_write 4096
[ -z "${ALL:-}" ] || check "and with small sectors" reads_during_a_write 512
check "a killed program leaves its own thread's request" killed_in_its_own_thread
check "a killed program leaves its queued request" killed_in_the_queue
check "a job that the helper holds stalls no read, and no killed program" beside_a_held_job plorenz16
[ -z "${ALL:-}" ] || check "nor does one of the other step count" beside_a_held_job plorenz
check "a job goes on for the others in it" job_outlives_one_owner
check "a killed writer's sectors are all written" sectors_outlive_their_writer
check "suspend passes a request on the caller's thread, which goes on" suspends_in_its_own_thread
[ -z "${ALL:-}" ] || check "a frozen request gives the right bytes" keeps_its_bytes
check "suspend passes queued requests, which go on" suspends_in_the_queue
check "suspend lets a short request end, for its socket's other threads" suspends_a_shared_socket
if modprobe -q cryptd; then
	check "after a user asks for cryptd, new volumes still batch" cryptd_leaves_the_name
else
	ktap_skip "cryptd" "this kernel lacks it"
fi
if modprobe -q pcrypt && pcrypt 100 2>/dev/null; then
	check "pcrypt cannot keep a CPU for more than a sector" pcrypt_is_limited
else
	ktap_skip "pcrypt" "this kernel lacks it, or AF_ALG binds no asynchronous driver"
fi
ktap_finish
