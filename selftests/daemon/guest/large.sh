#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Large jobs reach a helper whose threshold no one request can pass. The module
# is loaded, and its counters are the test's alone.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/daemon/guest/lib.sh
. "$(dirname "$0")/lib.sh"

MIB=$((1 << 20))
read -r iv <"$ANSWERS/iv"

# offloads PERCENT SIZE COMMAND...: it encrypts so many bytes of its input.
offloads() {
	local offloaded

	head -c "$2" "$ANSWERS/large" >plain
	offloaded=$(counter offloaded_bytes)
	"${@:3}" <plain >cipher
	offloaded=$(($(counter offloaded_bytes) - offloaded))
	echo "# $((100 * offloaded / $2))% of $2 bytes offloaded" >&3
	cmp cipher <(head -c "$2" "$ANSWERS/large.ciphertext")
	[ $((100 * offloaded)) -ge $(($1 * $2)) ]
}

the_command() {
	lorenz encrypt -q --raw -c plorenz16 --engine kernel \
		--key-file "$ANSWERS/key" --iv "$iv"
}

the_recipe() {
	"$TOP/selftests/guest/snippet" "$TOP/Documentation/kernel-interface.rst" \
		large.py >recipe
	printf %-64s "$iv" | tr ' a-f' 0A-F | basenc --base16 -d >iv
	python3 -S recipe encrypt plorenz16 "$ANSWERS/key" iv
}

# kcapi-enc's first request from a file is its largest.
kcapi_enc_stays_below() {
	local before

	head -c 130000 "$ANSWERS/large" >plain
	before=$(counter offloaded_lanes)
	echo 249 >"$MODULE"/parameters/threshold16
	kcapi-enc -q -c plorenz16 -e --keyfd 4 -i plain -o out 4<"$ANSWERS/key"
	same "$(counter offloaded_lanes)" "$before"
	echo 248 >"$MODULE"/parameters/threshold16
	kcapi-enc -q -c plorenz16 -e --keyfd 4 -i plain -o out 4<"$ANSWERS/key"
	same "$(counter offloaded_lanes)" $((before + 248))
}

# On a lone processor the threads cannot read together, and the kernel's worker
# does what it finds before the next one comes.
half=50 most=80
[ "$(nproc)" -gt 1 ] || half=10 most=10

exec 3>&1
start_daemon lorenzd --engine cpu --threshold 1024 --job-size $((4 * MIB)) \
	--timeout 600000 || exit
if [ -z "${ALL:-}" ]; then
	check "2 MiB through the kernel engine: $half% or more is offloaded" \
		offloads $half $((2 * MIB)) the_command
else
	check "8 MiB through the kernel engine: $most% or more is offloaded" \
		offloads $most $((8 * MIB)) the_command
	check "the manual's recipe reaches the helper" \
		offloads $half $((3 * MIB + 777)) the_recipe
	check "kcapi-enc's largest request has 248 segments" kcapi_enc_stays_below
fi
stop_daemon
ktap_finish
