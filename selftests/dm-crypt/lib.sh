# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# A disk to test on, and cryptsetup's incantations.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../guest/lib.sh"

NAME=lorenz-test
LOWER=lorenz-test-lower
MAPPED=/dev/mapper/$NAME
KEY=$REFERENCE/key

# A virtual disk completes requests in interrupts, as a real one does.
if [ -n "${LORENZ_GUEST:-}" ] && [ -b /dev/vda ]; then
	DISK=/dev/vda
else
	DISK=$SCRATCH/disk
	truncate -s 64M "$DISK"
fi

# This runs after each test, so that one failure does not cause the rest.
tidy() {
	local name

	: >enough
	if [ -e helper.pid ]; then
		kill -KILL "$(<helper.pid)"
		rm helper.pid
	fi
	[ ! -d mnt/lost+found ] || umount mnt
	for name in {"$NAME",lorenz-disk}{,_dif} "$LOWER"; do
		[ ! -e "/dev/mapper/$name" ] || dmsetup remove --retry "$name"
	done
}

# open_plain CIPHER [OPTION...]
open_plain() {
	cryptsetup open --type plain --cipher "$1" --key-size 256 --key-file "$KEY" \
		"${@:2}" "$DISK" $NAME
}

# open_new_luks CIPHER [OPTION...]: the data begin LUKS_OFFSET sectors in.
LUKS_OFFSET=2048
open_new_luks() {
	cryptsetup luksFormat --batch-mode --type luks2 --cipher "$1" --key-size 256 \
		--pbkdf pbkdf2 --pbkdf-force-iterations 1000 --offset $LUKS_OFFSET \
		"${@:2}" "$DISK" "$KEY"
	cryptsetup open --key-file "$KEY" "$DISK" $NAME
}

close() {
	cryptsetup close $NAME
}

# read_at and write_at DEVICE SECTOR BYTES: around the page cache.
read_at() {
	dd if="$1" skip=$(($2 * 512)) bs="$3" count=1 iflag=direct,skip_bytes status=none
}

write_at() {
	dd of="$1" seek=$(($2 * 512)) bs="$3" count=1 iflag=fullblock \
		oflag=direct,seek_bytes conv=notrunc status=none
}

reload() {
	rmmod lorenz
	modprobe lorenz
}

counter() {
	echo "$(<"/sys/module/lorenz/counters/$1")"
}

# exceeds COUNTER VALUE
exceeds() {
	[ "$(counter "$1")" -gt "$2" ]
}
