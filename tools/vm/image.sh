# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What a guest boots from: its module directory and its initramfs.

index_modules() {
	local base=$1 release=$2 index=$3

	depmod -b "$base" "$release" 2>/dev/null
	mkdir "$index"
	cp "$base/lib/modules/$release"/modules.* "$index"
}

# stage_modules BASE ROOT RELEASE: makes BASE/lib/modules/RELEASE, in which
# modprobe finds the modules of the kernel in ROOT, and ours.
stage_modules() {
	local dir=$1/lib/modules/$3 stock=$2/lib/modules/$3 ours=$B/kmod/$3
	local index

	mkdir -p "$dir/updates"
	[ ! -d "$stock/kernel" ] || ln -s "$stock/kernel" "$dir"
	cp "$stock"/modules.{order,builtin*} "$dir"
	# In a guest the lock does not hold off the host's Kbuild, whose files come and go.
	[ ! -d "$ours" ] ||
		flock "$ours/.lock" find "$ours" -ignore_readdir_race -name '.tmp_*' -prune \
			-o -name '*.ko' -exec cp -t "$dir/updates" {} +

	# depmod takes seconds, and its answer seldom changes.
	index=$CACHE/depmod/$3-$({
		stat -c %Y "$stock/modules.order"
		find "$dir/updates" -name '*.ko' -exec modinfo {} + |
			sed -En '/^(name|alias|depends|softdep):/p' | sort
	} | sha256sum | cut -c-16)
	once "$index" index_modules "$1" "$3"
	cp "$index"/* "$dir"
	# This time is part of the index's name, which a guest should find again.
	touch -r "$stock/modules.order" "$dir/modules.order"
}

# static_busybox ARCH: prints its path. Debian's package is only unpacked, because
# installing it would rebuild the host's initramfs.
static_busybox() {
	local path

	if [ "$1" = "$HOST_ARCH" ] && path=$(command -v busybox) && ! ldd "$path" &>/dev/null; then
		echo "$path"
	else
		path=$(ARCH=$1 "$VM/fetch" packages "busybox-$1" busybox-static) ||
			die "install a statically linked busybox"
		find "$path" -path '*/bin/busybox' -type f
	fi
}

# make_initramfs BASE RELEASE: makes BASE/initramfs. Call stage_modules first.
make_initramfs() {
	local dir=$1/initramfs.d busybox path order=10
	local modules=(virtio_pci 9pnet_virtio 9p overlay virtio_blk)

	busybox=$(static_busybox "$(arch_of "$2")")
	mkdir -p "$dir"/{bin,dev,modules,host,layer,root,vm}
	cp "$busybox" "$dir/bin/busybox"
	cp "$VM/guest/init" "$dir"
	! is_user_mode "$2" || modules=(overlay)
	modprobe -C /dev/null -d "$1" -S "$2" --show-depends -a "${modules[@]}" |
		sed -n 's/^insmod \(.*[^ ]\) *$/\1/p' | awk '!seen[$0]++' |
		while read -r path; do
			cp "$path" "$dir/modules/$order.ko"
			order=$((order + 1))
		done
	busybox=$(static_busybox "$HOST_ARCH")
	(cd "$dir" && find . | "$busybox" cpio -o -H newc 2>/dev/null) >"$1/initramfs"
}
