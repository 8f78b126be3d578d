#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Boots systemd from a root on the dm-crypt guide's first recipe, and again after
# a kernel upgrade whose headers come last: with initramfs-tools and the package,
# then with dracut and "make install-dkms". debian-root.sh has the variables.
#
# Emulation is too slow for apt and the compiler. So they work in a debootstrap
# root, which supplies /boot, and the volume holds a copy of what systemd needs.
# That includes no kernel module, so each one has to come from the initramfs.
# shellcheck disable=SC2016,SC2317 # in_root expands; "step" calls the steps

# shellcheck source=selftests/packaging/debian-root.sh
. selftests/packaging/debian-root.sh boot check-boot
. selftests/packaging/common.sh

KEY=/etc/keys/disk.key
tarball=$work/lorenz-$VERSION.tar.gz

publish() {
	tools/packaging/make-dist "$tarball"
	mkdir -p "$root/root/lorenz"
	tar -xf "$tarball" -C "$root/root/lorenz" --strip-components 1
}

furnish() {
	apt_get update
	install_systemd
	apt_get install cryptsetup-initramfs zstd dkms "linux-headers-$1" "linux-image-$1"
	# Debian 13 took systemd-cryptsetup out of the systemd package.
	[ -e "$root/usr/lib/systemd/systemd-cryptsetup" ] || apt_get install systemd-cryptsetup
}

# Prints the files of systemd and udev, the programs that they and our checks
# run, and the libraries of all those. It runs in the root.
list_what_boots() {
	local files

	files=$(
		dpkg -L systemd systemd-sysv udev dmsetup libsystemd-shared |
			grep -v -e ^/usr/share/ -e /hwdb.d/
		find /usr/lib/{os-release,systemd}
		type -P sh bash cat cmp cryptsetup dd dirname grep kmod mktemp mount rm sed umount
	)
	# shellcheck disable=SC2086 # no name has a space
	files+=$'\n'$(ldd $files 2>/dev/null | grep -o '[[:space:]]/[^ ]*' || true)
	for file in $files; do
		[ -f "$file" ] || continue
		echo "$(realpath "${file%/*}/")/${file##*/}"
		realpath "$file"
	done | sort -u
}

pack_what_boots() {
	local tree=$work/tree

	rm -rf "$tree"
	mkdir -p "$tree"/{dev,proc,run,sys,tmp,var,root/lorenz/selftests/packaging}
	in_root "$(declare -f list_what_boots); list_what_boots" >"$work/files"
	tar -C "$root" -c bin sbin lib lib64 etc -T <(cut -c 2- "$work/files") | tar -C "$tree" -x
	cp --parents selftests/lib/ktap.sh "$tree/root/lorenz"
	cp selftests/packaging/encrypted-booted.sh "$tree/root/lorenz/selftests/packaging/booted.sh"
	cp selftests/packaging/booted.service "$tree/etc/systemd/system"
	mkfs.ext4 -qF -b 4096 -O ^has_journal -d "$tree" "$work/plain" \
		$(($(du -sm "$tree" | cut -f 1) + 10))M
	rm -r "$tree"
}

# The guest runs the recipe as written, but for the size of the image.
make_volume() {
	local recipe size

	pack_what_boots
	size=$(($(stat -c %s "$work/plain") / 1000000 + 20))M
	recipe=$(selftests/guest/snippet Documentation/dm-crypt.rst create |
		sed "s/^truncate -s [^ ]*/truncate -s $size/")
	tools/vm/build-module oldest -s
	mkdir -p "$work/share"
	tools/vm/run --kernel oldest --smp 1 --timeout 1500 --share "$work/share" -- bash -exc "
		cd /run/tmp
		modprobe -a dm-integrity loop
		$recipe"'
		cryptsetup open --key-file disk.key disk.img lorenz-disk
		dd if="$1/plain" of=/dev/mapper/lorenz-disk bs=1M oflag=direct
		cryptsetup close lorenz-disk
		cp disk.img disk.key "$1/share"' - "$work"
	mv "$work/share/disk.img" "$work/disk"
	install -D -m 600 "$work/share/disk.key" "$root$KEY"
	rm -r "$work"/{share,plain}

	# The volume is not this root's own, so each generator needs an option to take it.
	echo "lorenz-root UUID=$(cryptsetup luksUUID "$work/disk") $KEY luks,initramfs,force" \
		>"$root/etc/crypttab"
}

# For each generator, use_NAME sets it up, and add_NAME and remove_NAME install
# and remove the module.
use_initramfs-tools() {
	echo "KEYFILE_PATTERN=$KEY" >"$root/etc/cryptsetup-initramfs/conf-hook"
	echo UMASK=0077 >"$root/etc/initramfs-tools/conf.d/key"
}

add_initramfs-tools() {
	tools/packaging/make-deb "$tarball" "$work/deb" "$VERSION" --build=all --no-check-builddeps
	cp "$work"/deb/lorenz-dkms_*.deb "$root/srv/module.deb"
	in_root 'dpkg -i /srv/module.deb'
}

remove_initramfs-tools() {
	apt_get purge lorenz-dkms
}

# The image is host-only, since a generic one has every crypto module anyway.
use_dracut() {
	mkdir -p "$root/etc/dracut.conf.d"
	cat >"$root/etc/dracut.conf.d/small.conf" <<-END
		hostonly=yes hostonly_cmdline=no
		force_add_dracutmodules+=" crypt "
		add_drivers+=" $DISK_DRIVERS dm-crypt "
		install_items+=" $KEY "
	END
	apt_get --purge install dracut cryptsetup {cryptsetup-initramfs,initramfs-tools{,-core}}-
}

add_dracut() {
	in_root 'sudo make install-dkms; sudo dkms install "lorenz/$1" -k "$2"' "$VERSION" "$1"
}

remove_dracut() {
	in_root 'sudo dkms remove "lorenz/$1" --all; sudo make uninstall-dkms' "$VERSION"
}

# in_initramfs RELEASE: prints the recipe's modules that are there, beside cryptsetup.
in_initramfs() {
	in_root '"$(type -P lsinitramfs lsinitrd)" "/boot/initrd.img-$1"' "$1" >"$work/listing"
	grep -q 'cryptsetup$' "$work/listing"
	recipe_modules <"$work/listing"
}

is_ready() {
	has_module "$1"
	[ "$(in_initramfs "$1")" = "authenc dm-integrity lorenz" ]
}

lacks_module() {
	local modules

	modules=$(in_initramfs "$1")
	[[ $modules != *lorenz* ]]
}

installs() {
	"use_$generator"
	"add_$generator" "$1"
	is_ready "$1"
}

boots() {
	# Where it finds no root, dracut would wait at a shell.
	local give_up='rd.shell=0 rd.emergency=poweroff'

	boot "$1" "root=/dev/mapper/lorenz-root systemd.unit=booted.service $give_up"
}

image_comes_first() {
	install_newer "linux-image-$1" 2>&1 | tee "$work/output"
	grep "WARNING: Linux $1 has no lorenz.ko" "$work/output"
	lacks_module "$1"
}

headers_follow() {
	install_newer "linux-headers-$1"
	is_ready "$1"
}

uninstalls() {
	apt_get purge "linux-headers-$2" "linux-image-$2"
	"remove_$generator"
	nothing_is_left
	lacks_module "$1"
}

begin
step "debootstrap" bootstrap
publish
mapfile -t kernels < <(installable_kernels)
old=${kernels[0]} new=${kernels[-1]}
step "there are two kernels, for an upgrade" test "$old" != "$new"
step "systemd, cryptsetup and DKMS install, with $old" furnish "$old"
step "a root on the guide's first recipe" make_volume
for generator in initramfs-tools dracut; do
	step "$generator: installing the module puts it in the initramfs" installs "$old"
	step "$generator: $old boots" boots "$old"
	step "$generator: $new without its headers gets a warning" image_comes_first "$new"
	step "$generator: its headers put the module in its initramfs" headers_follow "$new"
	step "$generator: $new boots" boots "$new"
	step "$generator: uninstalling leaves nothing" uninstalls "$old" "$new"
done
finish
