#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# ext4 outlives the module, and does not depend on the driver that wrote it.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/dm-crypt/lib.sh
. "$(dirname "$0")/lib.sh"

open_volume() {
	open_plain "capi:$1-plain64" --sector-size 4096 --size 16384
}

write_files() {
	open_volume plorenz16
	mkfs.ext4 -q -F -b 4096 -N 64 -E lazy_journal_init=1 "$MAPPED"
	mount "$MAPPED" mnt
	cp -r files mnt
	fails rmmod lorenz
	umount mnt
	close
	exceeds batch_requests 0
	lacks -q "$SECRET" "$DISK"
}

read_files() {
	reload
	open_volume "$1"
	e2fsck -f -n "$MAPPED"
	mount -o ro "$MAPPED" mnt
	diff -r files mnt/files
	umount mnt
	close
	same "$(counter batch_requests)" 0
}

SECRET="in the clear $RANDOM$RANDOM"
mkdir -p mnt files/below
echo "$SECRET" >files/below/text
for size in 0 1 4095 4097 300000; do
	head -c $size "$REFERENCE/plain" >files/$size
done

check "files are written through the batch driver" write_files
check "after a reload, another driver passes fsck and reads them" read_files plorenz16-sse2
ktap_finish
