#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests the scripts that start and judge guests. A fault that they let pass would be
# hidden in every other guest suite.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

VM=$TOP/tools/vm
KERNEL=$("$VM/kernel" release)

# judges_log STATUS LINE
judges_log() {
	exits "$1" '' "$VM/check-log" <<<"[    1.000000] $2"
}

run() {
	"$VM/run" --kernel "$KERNEL" --smp 1 "$@"
}

passes_everything_through() {
	local text=$'a "b" $(c) \'d\'\n,e'

	mkdir 'a b,c'
	# shellcheck disable=SC2016
	CI=yes FULL=too exits 7 '' run --share 'a b,c' --env "TEXT=$text" -- sh -c '
		printf "%s|" "$1" "$TEXT" "$CI" "$FULL" "$PWD"
		echo complaint >/dev/stderr
		cat /proc/sys/crypto/af_alg_restrict >"a b,c/restricted" 2>/dev/null
		echo lost >unshared
		echo kept >"a b,c/shared"
		sleep 1000 &
		exit 7' - "$text" >stdout 2>stderr
	same "$(<stdout)" "$text|$text|yes|too|$(pwd -P)|"
	grep -x complaint stderr
	same "$(<'a b,c/shared')" kept
	[ ! -e unshared ]
	# Where the kernel has crypto.af_alg_restrict, the guest lifts it and says so.
	if [ -s 'a b,c/restricted' ]; then
		same "$(<'a b,c/restricted')" 0
		grep -F crypto.af_alg_restrict=0 stderr
	fi
}

fails_on_a_warning() {
	exits 125 'WARNING: made up' run -- sh -c 'echo "WARNING: made up" >/dev/kmsg'
}

# Delayed messages draw the guest's end out, while its other processor runs on.
stops_slowly() {
	run --smp 2 -- sh -c 'echo 300 >/proc/sys/kernel/printk_delay'
}

leaves_af_alg_alone() {
	run --stock-af-alg -- sh -c 'modprobe af_alg && ! grep -sx 0 /proc/sys/crypto/af_alg_restrict' \
		2>stderr
	lacks af_alg_restrict stderr
}

# Each name stands for a release of the flavour that it asks for.
names_kernels() {
	local series

	same "$("$VM/kernel" release newest)" "$KERNEL"
	same "$(ALL='' "$VM/kernel" list)" "$KERNEL"
	same "$(ALL=1 "$VM/kernel" list | head -n 1)" "$("$VM/kernel" release oldest)"
	series=$(cut -d . -f 1,2 <<<"$KERNEL")
	same "$("$VM/kernel" release "$series")" "$KERNEL"
	same "$("$VM/kernel" arch 6.1.0-1-arm64)" arm64
	{ "$VM/kernel" release oldest && "$VM/kernel" between && echo "$KERNEL"; } | sort -CV
}

demo_takes_any_name() {
	# shellcheck disable=SC2016
	local file=$PWD/'$(error) `exit` "a'\''b'

	echo "a flap of the wings" >"$file"
	make -C "$TOP" demo FILE="$file" KVER="$KERNEL" >stdout
	grep -x "$(sha256sum <"$file" | tr -d -)decrypted" stdout
	lacks -x "$(sha256sum <"$file" | tr -d -)encrypted" stdout
}

while read -r status line; do
	check "log status $status: $line" judges_log "$status" "$line"
done <<'END'
1 WARNING: CPU: 0 PID: 1 at arch/x86/kernel/fpu/core.c:424 kernel_fpu_begin_mask
1 WARNING: possible circular locking dependency detected
1 BUG: KASAN: slab-use-after-free in f
1 BUG kmalloc-64 (Not tainted): Poison overwritten
1 kernel BUG at mm/slub.c:1!
1 UBSAN: shift-out-of-bounds in f.c:1:1
1 Oops: 0002 [#1] PREEMPT SMP NOPTI
1 general protection fault, probably for non-canonical address 0x1
1 watchdog: BUG: soft lockup - CPU#0 stuck for 22s!
1 INFO: task fio:1 blocked for more than 120 seconds.
1 rcu: INFO: rcu_preempt self-detected stall on CPU
1 unreferenced object 0xffff888000000000 (size 64):
1 Kernel panic - not syncing: Attempted to kill init!
0 RETBleed: WARNING: Spectre v2 mitigation leaves CPU vulnerable
0 lorenz: loading out-of-tree module taints kernel.
END

check "newest, oldest and a series are releases, in order" names_kernels
check "an unknown series is refused" exits 125 '' "$VM/kernel" release 1.0
check "a path is not a release" exits 125 '' "$VM/kernel" root ../x
check "a directory is not a disk" exits 125 '' run --disk . -- true
check "an unknown option is refused" exits 125 '' run --size 1 -- true
check "arguments, output and status pass; only --share is written" passes_everything_through
check "make demo refuses a directory" refuses 'not a readable file' make -C "$TOP" demo FILE=/
VM_SLOWDOWN=1 check "the time limit ends a guest" exits 124 '' run --timeout 1 -- sleep 1000
if [ -n "${ALL:-}" ]; then
	check "a warning in the kernel log fails the run" fails_on_a_warning
	check "a guest that is slow to stop has not failed" stops_slowly
	check "--stock-af-alg leaves the setting alone" leaves_af_alg_alone
	check "make demo, on a file with an awkward name" demo_takes_any_name
fi
ktap_finish
