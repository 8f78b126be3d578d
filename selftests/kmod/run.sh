#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests lorenz.ko from inside the kernel. Run as root; prints KTAP.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh
. selftests/kmod/common.sh

declare -A WIDTH=([generic]=1 [scalar]=1 [neon]=8 [sse2]=8 [avx2]=16 [avx512]=32)

if [ -n "${ALL:-}" ]; then LONG=20000; else LONG=2000; fi

# Long vectors are left out where they are slow: in integers, and at 3000 steps.
vectors() {
	local name key iv length digest after longest tried=0

	while read -r name key iv length _ digest after; do
		case $name-$1 in
		*16-generic | *16-scalar) longest=2000 ;;
		lorenz16-* | plorenz16-*) longest=$LONG ;;
		lorenz-* | plorenz-*) longest=16 ;;
		*) continue ;;
		esac
		((length > 0 && length <= longest)) || continue
		in_kernel vector "$name-$1" "$key" "$iv" "$length" "$digest" "$after" ||
			return
		tried=$((tried + 1))
	done <selftests/vectors.txt
	expect "$tried >= 8"
}

# both TEST SUFFIX ARGUMENT...: in both modes.
both() {
	in_kernel "$1" "lorenz16$2" "${@:3}" && in_kernel "$1" "plorenz16$2" "${@:3}"
}

shapes() {
	local longest=$((LONG / 2))

	[ "${WIDTH[$1]}" != 1 ] || longest=600
	in_kernel shapes "lorenz16-$1" $((longest / 2)) &&
		in_kernel shapes "plorenz16-$1" "$longest"
}

on_stack() {
	in_kernel on-stack lorenz16 lorenz16-wait &&
		in_kernel on-stack plorenz16 plorenz16-wait
}

# A full group of 16-step segments fits one section; a page break makes two.
fills_lanes() {
	local groups=$((65536 / 512 / WIDTH[$1]))

	counted in_kernel pages "plorenz16-$1" 65536 0 &&
		expect "rise[fpu_sections] == $groups" &&
		counted in_kernel pages "plorenz16-$1" 65536 1 &&
		expect "rise[fpu_sections] == 2 * $groups"
}

# A byte takes about 10 us, and a section about 100.
bounds_sections() {
	counted in_kernel pages "lorenz-$widest" 500 0 &&
		expect "rise[fpu_sections] >= 500 / 20 && rise[fpu_sections] <= 500 / 5"
}

fpu_taken() {
	counted both fpu-taken "-$widest" 1500 &&
		expect "rise[integer_sections] > 0" &&
		counted in_kernel fpu-taken "lorenz-$widest" 8 &&
		expect "rise[integer_sections] > 0"
}

interrupted() {
	counted in_kernel interrupted "plorenz16-$widest" || return
	# Only x86 before Linux 6.15 lets a softirq in and denies it the FPU.
	case $(uname -rvm) in
	*PREEMPT_RT* | *aarch64) ;;
	6.[1-9].* | 6.1[0-4].*) expect "rise[integer_sections] > 0" ;;
	esac
}

lone_request() {
	counted in_kernel burst lorenz16-batch 1 512 &&
		expect "rise[kernel_batches] == 1 && rise[kernel_lanes] == 1"
}

pools_sectors() {
	counted in_kernel burst lorenz16-batch $((24 * CPUS)) 2048 &&
		expect "rise[kernel_bytes] == 24 * $CPUS * 2048" &&
		expect "2 * rise[kernel_lanes] >= rise[kernel_batches] * ${WIDTH[$widest]}"
}

# route QUEUED DRIVER LENGTH: whether such a request, which may sleep, is queued.
route() {
	counted in_kernel pages "$2" "$3" 0 &&
		expect "rise[batch_requests] == $1 && rise[sync_requests] == 1 - $1"
}

waits_for_large() {
	local group=$((512 * WIDTH[$widest]))

	route 0 plorenz16-wait "$group" &&
		route 0 lorenz16-wait $((2 * group)) &&
		route 0 "plorenz16-$widest" $((4 * group)) &&
		with_parameter threshold16 1 route 1 lorenz16-wait 100 &&
		route 1 plorenz16-wait $((4 * group)) &&
		expect "rise[kernel_batches] == 4"
}

waits_only_if_allowed() {
	counted with_parameter threshold16 1 both softirq -wait &&
		expect "rise[batch_requests] == 0"
}

leaves_no_secret() {
	in_kernel residue "lorenz16-$1" 40 &&
		in_kernel residue "plorenz16-$1" 600 &&
		in_kernel residue "plorenz16-$1" $((512 * WIDTH[$1]))
}

# unprivileged TEST ARGUMENT...
unprivileged() {
	setpriv --bounding-set -sys_admin --inh-caps -sys_admin \
		bash -c '. selftests/kmod/common.sh && in_kernel "$@"' - "$@"
}

backlog() {
	counted with_parameter queue_depth 4 both backlog -batch 4 &&
		expect "rise[backlogged] > 0 && rise[batch_requests] == 64"
}

# turns DRIVER CROWD READER SECTOR_SIZE USERS KEYS: and the batches stay full.
turns() {
	local width=${WIDTH[$widest]}

	counted in_kernel turns "$@" "$width" &&
		expect "10 * rise[kernel_lanes] >= 8 * rise[kernel_batches] * $width"
}

# The limit is one sector at 3000 steps, and as many steps at 16.
limits_atomic_work() {
	local driver

	for driver in "${backends[@]}" wait; do
		in_kernel atomic "lorenz-$driver" 4097 1 &&
			in_kernel atomic "plorenz-$driver" 4097 1 &&
			both atomic "-$driver" 768001 1 || return
	done
	in_kernel atomic plorenz-wait 4096 0 || return
	[ -n "${LORENZ_GUEST:-}" ] || return 0
	expect "$(dmesg | grep -c 'lorenz: refused 4097 bytes') == 1" &&
		expect "$(dmesg | grep -c 'lorenz: refused') == 1" &&
		expect "$(dmesg | grep -c 'holding up softirqs') == 1"
}

# killed SUFFIX
killed() {
	both killed "-$1" 4096 1 && both killed "-$1" 4000 0 && both killed "-$1" 40000 0
}

# keeps_parameter NAME VALUE: the module refuses that value, and keeps its own.
keeps_parameter() {
	local file=$MODULE/parameters/$1 before

	read -r before <"$file" &&
		refuses 'write error' echo_to "$file" "$2" && same "$(<"$file")" "$before"
}

echo_to() {
	echo "$2" >"$1"
}

refuses_parameters() {
	local name

	for name in threshold threshold16 timeout_ms queue_depth; do
		keeps_parameter "$name" 0 || return
	done
	keeps_parameter timeout_ms 600001
}

offloaded() {
	counted "$@" &&
		expect "rise[offloaded_batches] > 0 && rise[fallback_batches] == 0"
}

# The workers get only the first CPU, and that only when the flood is in.
flood() {
	local cpus=/sys/devices/virtual/workqueue/cpumask usual status

	read -r usual <"$cpus"
	echo 1 >"$cpus"
	taskset 1 chrt -f 1 bash -c '. selftests/kmod/common.sh && in_kernel flood 30000'
	status=$?
	echo "$usual" >"$cpus"
	return "$status"
}

huge_job() {
	local largest

	offloaded with_parameter threshold16 20000 flood || return
	read -r largest <"$MODULE/counters/largest_batch"
	expect "$largest >= 20000"
}

# A job that is taken back is cut up again, for all workers to share.
taken_back() {
	local width=${WIDTH[$widest]} status

	kill -STOP "$helper"
	counted with_parameter timeout_ms 1 in_kernel burst "$1" "$2" "$3"
	status=$?
	kill -CONT "$helper"
	((!status)) && expect "rise[fallback_batches] > 0" &&
		expect "rise[kernel_bytes] == $2 * $3" &&
		expect "rise[kernel_batches] * $width >= rise[kernel_lanes]"
}

# The helper is stalled after a time-out, until it has answered.
taken_back_twice() {
	local limit=$((SECONDS + 120 * ${VM_SLOWDOWN:-1}))

	taken_back plorenz16-batch 1 $((512 * 5 * WIDTH[$widest] + 7)) || return
	until offloaded in_kernel burst lorenz16-batch 1 1; do
		((SECONDS < limit)) || return
	done
	taken_back lorenz16-batch 5 4200
}

# load_damaged BYTES: loads a copy of the module, with a bit of those changed.
load_damaged() {
	local copy=${TMPDIR:-/tmp}/lorenz-damaged.ko status

	perl -0777 -pe "s/$1/\$& ^ \"\\1\"/ge or die" "$(modinfo -n lorenz)" >"$copy" ||
		return 2
	insmod "$copy"
	status=$?
	rm "$copy"
	return "$status"
}

# This damages the constant 7/9375, which only floating-point objects hold as a double.
wrong_arithmetic() {
	local left

	load_damaged '\x4f\x09\x75\x7e\x77\x48\x3f' || return
	left=$(backends)
	printf generic >/sys/module/lorenz_test/parameters/judge
	in_kernel shapes plorenz16-batch 600 && rmmod lorenz && [ "$left" = generic ]
}

# This damages the start of lorenz's known answer.
wrong_answer() {
	load_damaged "$(sed -n '/\.ciphertext = /{n;s/[[:space:],]//g;s/0x/\\x/gp;q}' kmod/cipher/kat.c)"
	[ $? = 1 ] && [ ! -e "$MODULE" ] && ! grep -q lorenz /proc/crypto
}

if ! load_modules; then
	ktap_missing "load the modules" "needs root, lorenz.ko and lorenz_test.ko"
	ktap_finish
fi
CPUS=$(nproc)
declare -A usual
for name in threshold threshold16 timeout_ms; do
	usual[$name]=$(<"$MODULE/parameters/$name")
done
mapfile -t backends < <(backends)

for driver in "${backends[@]}" wait batch; do
	ktap_test "$driver: vectors and their IVs" vectors "$driver"
	ktap_test "$driver: scatterlist shapes" shapes "$driver"
	ktap_test "$driver: bad keys, short and empty requests" both refusals "-$driver"
	ktap_test "$driver: from a softirq" both softirq "-$driver"
done
ktap_test "the best synchronous driver takes requests on the stack" on_stack
for backend in "${backends[@]}"; do
	name="$backend: no secret stays on the stack"
	if [ "$(</sys/module/lorenz_test/parameters/padded_frames)" = Y ]; then
		ktap_skip "$name" "KASAN pads the frames"
	else
		ktap_test "$name" leaves_no_secret "$backend"
	fi
done
ktap_test "wait: only large requests are queued" waits_for_large
ktap_test "wait: never one that may not sleep" waits_only_if_allowed
ktap_test "a long request that may not sleep is refused, and logged once" limits_atomic_work
ktap_test "a killed task finishes a sector, and nothing else" killed "$widest"
ktap_test "a user's socket has no sectors" unprivileged killed "plorenz16-$widest" 4096 0
ktap_test "wait: likewise in the queue" with_parameter threshold16 1 killed wait
ktap_test "batch: a segmented IV is written back at once" in_kernel early-iv plorenz16-batch

if [ "$widest" = generic ]; then
	ktap_skip "FPU sections" "no floating-point back end for this CPU"
else
	for backend in "${backends[@]:1}"; do
		((WIDTH[$backend] > 1)) || continue
		ktap_test "$backend: pages do not starve the lanes" fills_lanes "$backend"
	done
	ktap_test "FPU sections are bounded" bounds_sections
	case $(uname -rm) in
	*-um\ *) ktap_skip "integers when the FPU is taken" "here it never is" ;;
	*x86_64) ktap_test "integers when the FPU is taken" fpu_taken ;;
	esac
	ktap_test "a softirq inside a section" interrupted
fi

ktap_test "a lone request runs alone" lone_request
ktap_test "sequential sectors are pooled" pools_sectors
if ((CPUS > 1)); then
	ktap_test "batches run on several CPUs, and in a guest on several nodes" \
		in_kernel spread lorenz16-batch
else
	ktap_skip "batches run on several CPUs" "there is only one"
fi
ktap_test "past the queue's depth, only MAY_BACKLOG is admitted" backlog
ktap_test "callbacks that sleep hold up nobody else" in_kernel sleepers lorenz16-batch 2500
ktap_test "without privilege, every callback is atomic" unprivileged burst lorenz16-batch 8 100
ktap_test "a long segmented request starves nobody" \
	in_kernel fairness plorenz16-batch 1 $((65536 * CPUS))
ktap_test "long sequential requests starve nobody" \
	in_kernel fairness lorenz16-batch $((WIDTH[$widest] * CPUS)) 8192
ktap_test "3000-step requests starve nobody" \
	in_kernel fairness lorenz-batch $((4 * WIDTH[$widest] * CPUS)) 8
if ((CPUS > 2)); then
	ktap_skip "reads overtake a crowd" "so many CPUs would empty the queue too soon"
else
	ktap_test "a read overtakes another volume's writes" turns plorenz16-batch volume volume 512 1 1
	ktap_test "a sequential read overtakes its own volume's" turns lorenz16-batch volume same 4096 1 1
	ktap_test "root's many sockets do not hold up a volume" turns plorenz16-batch socket volume 512 1 128
	ktap_test "nor do two users' many sockets a third user" turns lorenz16-batch socket socket 512 2 128
fi
ktap_test "parameters out of range" refuses_parameters

if ! command -v lorenzd >/dev/null; then
	ktap_skip "offloading" "lorenzd is not built for this guest"
elif start_helper; then
	ktap_test "offloaded: scatterlist shapes" offloaded shapes batch
	ktap_test "offloaded: sectors under several keys" \
		offloaded in_kernel burst lorenz16-batch 12 4100
	ktap_test "offloaded: a synchronous request" offloaded shapes wait
	ktap_test "offloaded: a killed task finishes a sector, and nothing else" killed wait
	ktap_test "jobs that are taken back are shared out" taken_back_twice
	if [ -n "${LORENZ_GUEST:-}" ]; then
		ktap_test "offloaded: tens of thousands of lanes in one job" huge_job
	else
		ktap_skip "tens of thousands of lanes in one job" "only in a guest"
	fi
	stop_helper
else
	ktap_fail "start lorenzd"
fi

if [ -n "${LORENZ_GUEST:-}" ]; then
	ktap_test "unload" rmmod lorenz
	[ "$widest" = generic ] ||
		ktap_test "back ends with wrong answers are not registered" wrong_arithmetic
	ktap_test "without the integer back end nothing loads" wrong_answer
else
	ktap_skip "damaged modules" "only in a guest"
	for name in "${!usual[@]}"; do
		echo "${usual[$name]}" >"$MODULE/parameters/$name"
	done
fi
rmmod lorenz_test
ktap_finish
