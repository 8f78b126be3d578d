#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# authenc(hmac(sha256),...) with random IVs, over dm-integrity.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "$0")/lib.sh"

DISK=$SCRATCH/small

# flip OFFSET: the low bit of a byte of the disk, counted from 1.
flip() {
	local byte

	byte=$(od -An -tu1 -j $(($1 - 1)) -N1 "$DISK")
	printf '%b' "\\x$(printf %x $((byte ^ 1)))" |
		dd of="$DISK" bs=1 seek=$(($1 - 1)) conv=notrunc status=none
}

# With no journal, each sector is on the disk just once.
reopen() {
	cryptsetup open --key-file "$KEY" --integrity-no-journal "$DISK" "$NAME"
}

# Leaves in "changes" the offsets at which a rewrite of one sector altered the disk.
rewrite_is_fresh() {
	rm -f "$DISK"
	truncate -s 4M "$DISK"
	open_new_luks "$1-random" --integrity hmac-sha256 --integrity-no-wipe --sector-size 4096
	dmsetup table "$NAME" | grep -F "capi:authenc(hmac(sha256),$1)-random"
	write_at "$MAPPED" 0 4096 <sector
	write_at "$MAPPED" 8 4096 <sector
	close

	reopen
	cp "$DISK" before
	write_at "$MAPPED" 8 4096 <sector
	read_at "$MAPPED" 8 4096 | cmp - sector
	close
	differ -l before "$DISK" >changes
	# Of 4096 bytes of data and 48 of tag, one in 256 is the same by chance.
	[ "$(wc -l <changes)" -gt 4100 ]
}

# is_detected head|tail: the first change is in the tag, the last in the data.
is_detected() {
	local offset

	read -r offset _ < <("$1" -n 1 changes)
	flip "$offset"
	reopen
	fails read_at "$MAPPED" 8 4096 >/dev/null 2>error
	grep 'Invalid or incomplete multibyte' error
	fails dd if="$MAPPED" of=/dev/null bs=4096 skip=1 count=1 2>error
	grep 'Input/output error' error
	read_at "$MAPPED" 0 4096 | cmp - sector
	close
	flip "$offset"
}

head -c 4096 "$REFERENCE/plain" >sector
check "the same data are written differently" rewrite_is_fresh lorenz
check "a flipped bit of data is an I/O error" is_detected tail
check "a flipped bit of the tag is an I/O error" is_detected head
ktap_finish
