#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The real dkms, in a private root: one tree, and kernels that are not running.
# Then our hooks, under the real initramfs-tools; "make check-boot" has dracut.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
. selftests/packaging/common.sh

unset MAKEFLAGS MAKELEVEL
PATH=$PATH:/usr/sbin:/sbin
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
module=lorenz/$VERSION

in_root() {
	selftests/packaging/dkms-root "$root" "$@"
}

adds() {
	make install-dkms DESTDIR="$root"
	in_root dkms add "$module"
	[ "$(in_root dkms status)" = "$module: added" ]
}

# Only dm-crypt's stock modules are copied, as depmod takes long over them all.
stage_kernel() {
	local dir=$root/lib/modules/$1 stock headers

	stock=$(tools/vm/kernel root "$1")/lib/modules/$1
	headers=$(tools/vm/kernel headers "$1")
	mkdir -p "$dir"
	(cd "$stock" && cp -r --parents kernel/{crypto,drivers/md/dm-{crypt,integrity}.ko*} "$dir")
	cp "$stock"/modules.{order,builtin*} "$dir"
	if [[ $headers == /lib/* ]]; then
		# The private /usr/src would hide headers that are installed on this machine.
		cp -a /usr/src/linux-*headers-"${1%-*}"* "$root/usr/src"
		headers=$(realpath "$headers")
	fi
	ln -s "$headers" "$dir/build"
	in_root depmod "$1"
}

installs() {
	stage_kernel "$1"
	in_root dkms build "$module" -k "$1" -j 1 ||
		{ cat "$root/var/lib/dkms/$module/build/make.log" && false; }
	in_root dkms install "$module" -k "$1"
	in_root dkms status -k "$1" | grep ': installed$'
	[[ $(in_root modinfo -k "$1" -F vermagic lorenz) == "$1 "* ]]
	[ "$(in_root modinfo -k "$1" -F version lorenz)" = "$VERSION" ]
}

is_signed() {
	in_root modinfo -k "$1" -F signer lorenz | grep DKMS
}

# An empty B keeps the runner from offering a module of its own.
autoloads() {
	B=$work/empty tools/vm/run --kernel "$1" --smp 1 -- \
		selftests/packaging/autoload.sh "$root/usr/lib/modules"
}

skips_old_kernels() {
	local release status

	for release in 5.15.0-1-generic 6.0.0-1-amd64; do
		status=0
		in_root dkms build "$module" -k "$release" || status=$?
		[ "$status" -eq 77 ]
	done
	for release in 6.1.0-1-amd64 6.20.1 7.0.0 10.1.0; do
		refuses 'headers for kernel' in_root dkms build "$module" -k "$release"
	done
}

removes() {
	refuses 'dkms remove' make uninstall-dkms DESTDIR="$root"
	in_root dkms remove "$module" --all
	make uninstall-dkms DESTDIR="$root"
	[ -z "$(in_root dkms status)" ]
	[ -z "$(find "$root/usr" -name '*lorenz*' -o -name dracut)" ]
}

# initramfs-tools' own hooks are left out: they need klibc and udev, and have no bearing on ours.
stage_initramfs_tools() {
	tar -C "$CACHE/initramfs-tools" -c --exclude=hooks etc usr |
		tar -C "$root" -x --keep-directory-symlink
	mkdir -p "$root"/etc/{initramfs-tools/{hooks,conf.d,scripts},ld.so.conf.d}
	printf '%s\n' MODULES=list COMPRESS=gzip COMPRESSLEVEL=1 BUSYBOX=n \
		>"$root/etc/initramfs-tools/conf.d/small"
	echo CONFIG_RD_GZIP=y >"$root/boot/config-$1"
}

# To save a build, DKMS finds a stock module in the place of ours.
install_stand_in() {
	local built stock

	stock=$(find "$root/lib/modules/$1/kernel" -name 'xts.ko*')
	built=$root/var/lib/dkms/$module/$1/$(uname -m)/module
	mkdir -p "$built"
	case $stock in
	*.xz) xz -dc "$stock" ;;
	*.zst) zstd -dc "$stock" ;;
	*) cat "$stock" ;;
	esac >"$built/lorenz.ko"
	in_root dkms install "$module" -k "$1" --force
}

in_initramfs() {
	in_root lsinitramfs "/boot/initrd.img-$1" | recipe_modules
}

spares_other_machines() {
	adds
	stage_kernel "$1"
	stage_initramfs_tools "$1"
	in_root update-initramfs -c -k "$1" &>"$work/output"
	install_stand_in "$1" &>>"$work/output"
	same "$(grep -c -e Generating -e 'lorenz: WARNING' "$work/output")" 1
	in_root dkms uninstall "$module" -k "$1"
}

warns_of_no_module() {
	# shellcheck disable=SC2016 # the hook expands it
	printf '#!/bin/sh\n[ "$1" = prereqs ] || : >"$DESTDIR/sbin/cryptsetup"\n' |
		install /dev/stdin "$root/usr/share/initramfs-tools/hooks/cryptroot"
	in_root update-initramfs -u -k "$1" &>"$work/output"
	grep "WARNING: Linux $1 has no lorenz.ko" "$work/output"
}

reaches_the_initramfs() {
	install_stand_in "$1"
	same "$(in_initramfs "$1")" "authenc dm-integrity lorenz"
}

warns_of_no_rebuild() {
	in_root dkms uninstall "$module" -k "$1"
	echo update_initramfs=no >"$root/etc/initramfs-tools/update-initramfs.conf"
	install_stand_in "$1" &>"$work/output"
	grep "WARNING: /boot/initrd.img-$1 did not get" "$work/output"
	rm "$root/etc/initramfs-tools/update-initramfs.conf"
}

leaves_unless_in_use() {
	local script=/usr/lib/lorenz-dkms/lorenz-initramfs

	in_root dkms remove "$module" --all
	mkdir -p "$root/sys/module/lorenz"
	echo 1 >"$root/sys/module/lorenz/refcnt"
	# An upgrade whose new module did not build leaves the machine in this state too.
	refuses 'is not replaced' in_root update-initramfs -u -k "$1"
	in_root "$script" removed 2>&1 | grep 'in use'
	same "$(in_initramfs "$1")" "authenc dm-integrity lorenz"
	echo 0 >"$root/sys/module/lorenz/refcnt"
	in_root "$script" removed &>"$work/output"
	lacks 'lorenz: WARNING' "$work/output"
	same "$(in_initramfs "$1")" ""
}

if ! why=$(in_root true 2>&1); then
	ktap_missing dkms "no private root, which needs apt and namespaces: ${why##*$'\n'}"
	ktap_finish
fi

check "dkms add" adds
# Each build takes as long as the rest of the quick packaging tests together.
for kernel in ${ALL:+$(tools/vm/kernel list)}; do
	check "dkms build and install: $kernel" installs "$kernel"
	# Ubuntu's dkms signs only with the key of shim-signed.
	if grep -qx ID=debian /etc/os-release; then
		check "dkms signed the module: $kernel" is_signed "$kernel"
	fi
	check "kcapi-enc -c lorenz autoloads it: $kernel" autoloads "$kernel"
done
check "kernels before 6.1 are skipped, and no later one" skips_old_kernels
check "dkms remove leaves nothing" removes

root=$work/initramfs-root
if ! why=$(tools/vm/fetch packages initramfs-tools initramfs-tools{,-core,-bin} dracut-install linux-base 2>&1); then
	ktap_missing "the initramfs" "${why##*$'\n'}"
	ktap_finish
fi
kernel=$(tools/vm/kernel release)
check "without cryptsetup, there is no rebuild and no warning" spares_other_machines "$kernel"
check "with it, a kernel that lacks the module gets a warning" warns_of_no_module "$kernel"
check "dkms install puts the module in an older initramfs" reaches_the_initramfs "$kernel"
check "an initramfs that keeps an older module gets a warning" warns_of_no_rebuild "$kernel"
check "a rebuild or removal takes it out again, unless it is in use" leaves_unless_in_use "$kernel"
ktap_finish
