#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The module comes and goes cleanly, with the drivers that this CPU can run.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/afalg/lib.sh
. "$(dirname "$0")/lib.sh"

head -c 513 "$REFERENCE/plain" >plain

encrypts() {
	kcapi-enc -c "$1" --iv "$IV" --keyfd 3 -i plain -o out 3<"$REFERENCE/key"
	cmp -n 513 out "$REFERENCE/${1%-*}.iv"
}

autoloads() {
	[ ! -d /sys/module/lorenz ] || rmmod lorenz
	encrypts "$1"
}

has_drivers() {
	local backends=(generic sse2)

	[ "$(uname -m)" != aarch64 ] || backends=(generic scalar neon)
	! grep -qw avx2 /proc/cpuinfo || backends+=(avx2)
	! grep -qw avx512bw /proc/cpuinfo || backends+=(avx512)
	backends+=(wait batch)
	same "$(drivers_of "$1" | xargs)" "${backends[*]/#/$1-}"
}

reloads() {
	for _ in $(seq "$1"); do
		rmmod lorenz
		lacks lorenz /proc/crypto
		modprobe lorenz
		encrypts plorenz16
	done
}

in_use() {
	[ "$(</sys/module/lorenz/refcnt)" -gt 0 ]
}

is_pinned_by_a_socket() {
	mkfifo input
	kcapi-enc -c lorenz16 --iv "$IV" --keyfd 3 3<"$REFERENCE/key" <input >out &
	exec 4>input
	wait_until in_use
	fails rmmod lorenz
	cat plain >&4
	exec 4>&-
	wait $!
	cmp -n 513 out "$REFERENCE/lorenz16.iv"
}

need kcapi-enc
names=(lorenz) rounds=1
[ -z "${ALL:-}" ] || names=("${VARIANTS[@]}" plorenz16-{generic,wait}) rounds=10
if [ -n "${LORENZ_GUEST:-}" ]; then
	for name in "${names[@]}"; do
		check "asking for $name loads the module" autoloads "$name"
	done
else
	ktap_skip "autoloading" "only a guest has this build installed"
fi
modprobe lorenz
probe_async
for variant in "${VARIANTS[@]}"; do
	check "$variant has the drivers that this CPU allows" has_drivers "$variant"
	[[ -n ${ALL:-} || $variant == plorenz16 ]] || continue
	for driver in $(bindable_drivers_of "$variant"); do
		check "$driver gives the model's bytes" encrypts "$driver"
	done
done
[ -z "$unbound" ] ||
	ktap_skip "the batch drivers" "this AF_ALG binds no asynchronous driver"
check "an open socket keeps the module loaded" is_pinned_by_a_socket
check "unloads and loads: $rounds" reloads $rounds
ktap_finish
