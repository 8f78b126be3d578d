#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# What reaches the disk is the model's ciphertext, and reads back.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "$0")/lib.sh"

# matches REFERENCE OFFSET: of the open mapping, which it closes.
matches() {
	local size=8192 raw=$((FIRST_SECTOR + $2))

	[[ $1 == *16.* ]] || size=4096
	write_at "$DISK" "$raw" "$size" </dev/zero
	write_at "$MAPPED" "$FIRST_SECTOR" "$size" <"plain.$size"
	read_at "$MAPPED" "$FIRST_SECTOR" "$size" | cmp - "plain.$size"
	read_at "$DISK" "$raw" "$size" | cmp - "$REFERENCE/$1"
	close
}

# plain DRIVER IV_MODE SECTOR_SIZE [FLAG...]
plain() {
	local flags=("${@:4}")

	open_plain "capi:$1-$2" --sector-size "$3" "${flags[@]/#/--perf-}"
	[ $# -eq 3 ] || dmsetup table "$NAME" | grep "${flags[*]}"
	matches "${1%-*}.$2.$3" 0
}

luks2() {
	open_new_luks "capi:$1-$2" --sector-size "$3" --volume-key-file "$KEY"
	matches "$1.$2.$3" "$LUKS_OFFSET"
}

try() {
	check "$*" "$@"
}

# changed_by_rewrite VARIANT SEGMENT: a new byte 101 shows from there to SEGMENT.
changed_by_rewrite() {
	open_plain "capi:$1-plain64" --sector-size 4096
	write_at "$MAPPED" 0 4096 <plain.4096
	read_at "$DISK" 0 4096 >before
	{ head -c 100 plain.4096 && printf x && tail -c +102 plain.4096; } |
		write_at "$MAPPED" 0 4096
	read_at "$DISK" 0 4096 >after
	close
	differ -l before after >changes
	same "$(awk 'NR == 1 { first = $1 } END { print first, int(($1 - 1) / 512) }' changes)" "101 $2"
}

head -c 8192 "$REFERENCE/plain" >plain.8192
head -c 4096 "$REFERENCE/plain" >plain.4096

synchronous=$(drivers_of plorenz16 | grep -E 'generic|sse2|neon' | tail -n 1)

# These cases have one of each variant, format, sector size and kind of driver.
try plain lorenz plain64 512
try plain plorenz plain64 4096
try plain lorenz16 plain64 4096 no_read_workqueue no_write_workqueue
try luks2 plorenz16 plain64be 512
try plain "$synchronous" plain64 4096 no_read_workqueue no_write_workqueue
[ -n "${ALL:-}" ] || ktap_finish

try plain lorenz plain64 4096
try plain plorenz plain64 512
for variant in "${VARIANTS[@]}"; do
	for size in 512 4096; do
		[[ $variant != *16 ]] || try plain "$variant" plain64 $size
		try luks2 "$variant" plain64 $size
	done
	# The step count has no bearing on these, and 3000 are slow.
	[[ $variant == *16 || -n ${FULL:-} ]] || continue
	try plain "$variant" plain64be 512
	[ "$variant" = lorenz16 ] ||
		try plain "$variant" plain64 4096 no_read_workqueue no_write_workqueue
done
try plain lorenz16 plain64 512 no_read_workqueue
try plain plorenz16 plain64 512 no_write_workqueue
for driver in plorenz16-generic plorenz16-wait; do
	try plain $driver plain64 4096 no_read_workqueue no_write_workqueue
done
check "a rewrite shows the common prefix" changed_by_rewrite lorenz16 7
check "a rewrite shows the unchanged segments" changed_by_rewrite plorenz16 0
ktap_finish
