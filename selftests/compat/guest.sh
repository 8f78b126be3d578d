#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs each earlier release's programs with today's module.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/daemon/guest/lib.sh
. "$(dirname "$0")/../daemon/guest/lib.sh"
# shellcheck source=selftests/compat/lib.sh
. "$TOP/selftests/compat/lib.sh"

tidy() {
	kill_daemon
}

# through_helper BUILD CIPHER SIZE: that build's command, against today's CPU.
through_helper() {
	local options=(encrypt -q --raw -c "$2" --key-file key --iv 0102) before

	head -c "$3" data >plain
	before=$(counter offloaded_bytes)
	"$1/bin/lorenz" "${options[@]}" --engine kernel plain >out
	[ $(($(counter offloaded_bytes) - before)) -ge "$3" ]
	"$B/bin/lorenz" "${options[@]}" --engine cpu plain | cmp - out
}

its_daemon_serves() {
	start_daemon "$OLD/bin/lorenzd" --engine cpu --threshold 1 --job-size 65536 \
		--timeout 600000
	grep "agrees with the kernel" said
	# The first of these jobs is large enough to take two netlink messages.
	through_helper "$B" plorenz16 70000
	through_helper "$OLD" lorenz16 5000
	through_helper "$B" lorenz 30
	"$B/bin/lorenz" status >shown
	grep 'helper: *attached' shown
	stop_daemon
	same "$(counter fallback_batches) $(counter bad_replies)" '0 0'
}

# The old "lorenz status" names each counter that it knows, and reads it over netlink.
its_counters_stay() {
	local name value count=0

	"$OLD/bin/lorenz" status >shown
	while read -r name value; do
		same "$name $value" "$name $(counter "$name")"
		count=$((count + 1))
	done < <(sed '1,/^counters:/d' shown)
	same "$count" 21
	ls "$MODULE"/parameters/{threshold,threshold16,timeout_ms,queue_depth}
}

need lorenz
modprobe lorenz
seq 20000 >data
printf %32s key >key

for version in "${RELEASES[@]}"; do
	OLD=$B/compat/$version/build
	[ -d "$OLD" ] || continue
	check "$version: its client runs on today's library: kernel" client_agrees kernel
	check "$version: its lorenzd serves" its_daemon_serves
	check "$version: its counters and parameters stay" its_counters_stay
done
ktap_finish
