#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh [brief]
#
# The module as AF_ALG's users see it. "brief" keeps to what depends on the CPU.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/afalg/lib.sh
. "$(dirname "$0")/lib.sh"

PROGRAMS=$B/selftests/afalg

example_matches() {
	local size=${2:-70000}

	head -c "$size" "$REFERENCE/plain" >plain
	# The text goes through a pipe, in pieces that are not whole segments.
	dd if=plain bs=1000 status=none |
		"$PROGRAMS/example" encrypt "$1" "$REFERENCE/key" iv >out
	cmp out <(head -c "$size" "$REFERENCE/$1.iv")
	"$PROGRAMS/example" decrypt "$1" "$REFERENCE/key" iv <out | cmp - plain
}

kcapi_commands_work() {
	head -c 700 "$REFERENCE/plain" >letter
	as_written kernel-interface kcapi-enc
	differ letter letter.lz
}

need kcapi-enc
ktap_nest "loading" "$TOP/selftests/afalg/loading.sh"
modprobe lorenz
probe_async
variants=(lorenz16 plorenz16)
# The last is the best back end, whose vectors run in the caller.
drivers=("${variants[@]}" "$(drivers_of plorenz16 | grep -Ev 'wait|batch' | tail -n 1)")
if [ -n "${ALL:-}" ]; then
	variants=("${VARIANTS[@]}")
	mapfile -t drivers < <(bindable_drivers_of lorenz16 && bindable_drivers_of plorenz16)
fi
if [[ $(uname -r) == *-um ]]; then
	ktap_skip "floating point in the caller" "this kernel has registers of its own"
else
	ktap_nest "floating point in the caller" "$PROGRAMS/rounding" "$REFERENCE" "${drivers[@]}"
fi
if [ "${1:-}" = brief ]; then
	ktap_nest "raw sockets" "$PROGRAMS/sockets" "$REFERENCE" lorenz16 plorenz16
	ktap_finish
fi

ktap_nest "raw sockets" "$PROGRAMS/sockets" "$REFERENCE" "${variants[@]}" \
	${ALL:+"${drivers[@]}"}
ktap_nest "libkcapi" "$PROGRAMS/libkcapi" "$REFERENCE" "${variants[@]}"
ktap_nest "kcapi-enc" "$TOP/selftests/afalg/kcapi-enc.sh"

basenc --base16 -d <<<"${IV^^}" >iv
check "the manual's program, lorenz16" example_matches lorenz16
check "the manual's program, plorenz16" example_matches plorenz16
check "the manual's program, no input" example_matches lorenz 0
check "the manual's kcapi-enc commands" kcapi_commands_work
ktap_finish
