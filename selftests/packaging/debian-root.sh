# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2016 # in_root expands its script
#
# Usage: . debian-root.sh NAME TARGET
#
# A debootstrap root in $B/NAME, which the slow test behind "make TARGET"
# changes step by step, and boots. Each step has a log there.
#
#   DEBIAN=CODENAME   that release with its backports, in place of this machine's
#   RESUME=1          goes on from the step that failed

# shellcheck source=tools/vm/common.sh
. tools/vm/common.sh
# shellcheck source=tools/vm/apt.sh
. "$VM/apt.sh"
# shellcheck source=tools/vm/machine.sh
. "$VM/machine.sh"
[ "$(id -u)" -eq 0 ] || die "debootstrap needs root: sudo make $2"

# Mounts and stray processes end with these namespaces.
[ $$ -eq 1 ] || exec unshare --mount --pid --fork --kill-child --mount-proc "$0"

. selftests/lib/ktap.sh

work=$B/$1
root=$work/root
archives=$CACHE/fresh-archives
steps=0

# The drivers that the guest needs for its disk. With all the others, each
# initramfs would take minutes to make and to boot.
DISK_DRIVERS='virtio_pci virtio_blk ext4'

begin() {
	if [[ -n ${RESUME:-} && -d $root/root/lorenz ]]; then
		mount_root
	else
		rm -rf --one-file-system "$work"
	fi
	mkdir -p "$work" "$archives/partial"
}

finish() {
	umount -R "$root"
	rm -rf --one-file-system "$root" "$work/disk"
	ktap_finish
}

# Each step needs those before it, so the first failure is the last.
step() {
	local log=$work/$((++steps)).log began=$SECONDS

	if [ -e "$work/$steps.passed" ]; then
		ktap_pass "$1 # before resuming"
		return
	fi
	(
		set -x
		"${@:2}"
	) &>"$log" </dev/null &
	if wait $!; then
		touch "$work/$steps.passed"
		ktap_pass "$1 # $((SECONDS - began)) s"
	else
		tail -n 60 "$log" | sed 's/^/# /'
		ktap_fail "$1 # see $log"
		ktap_finish
	fi
}

# in_root SCRIPT ARGUMENT...: runs it in the root's clone. We are root, so sudo adds nothing.
in_root() {
	local proxies

	mapfile -t proxies < <(env | grep -Ei '^(https?|no)_proxy=')
	env -i HOME=/root LANG=C.UTF-8 DEBIAN_FRONTEND=noninteractive "${proxies[@]}" \
		PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin \
		${VM_SLOWDOWN:+"VM_SLOWDOWN=$VM_SLOWDOWN"} \
		${SUITE_TIMEOUT:+"SUITE_TIMEOUT=$SUITE_TIMEOUT"} \
		chroot "$root" bash -ec "cd /root/lorenz; sudo() { \"\$@\"; }; $1" - "${@:2}"
}

apt_get() {
	in_root 'apt-get -y --no-install-recommends "$@"' "$@"
}

mount_root() {
	mount --bind "$root" "$root"
	mount -t proc proc "$root/proc"
	mount -t sysfs -o ro sysfs "$root/sys"
	mount -t devpts -o newinstance,ptmxmode=666 devpts "$root/dev/pts"
	mount -t tmpfs shm "$root/dev/shm"
	# The initramfs hooks run dmsetup, which must not reach this machine's volumes.
	mkdir -p "$root/dev/mapper"
	mount -t tmpfs -o ro none "$root/dev/mapper"
	mount --bind "$archives" "$root/var/cache/apt/archives"
	[ ! -e /dev/kvm ] || cp -a /dev/kvm "$root/dev"
}

bootstrap() {
	local suite mirror

	# shellcheck disable=SC1091
	suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
	host_sources >"$work/sources.list"
	mirror=$(awk -v suite="$suite" '$3 == suite { print $2; exit }' "$work/sources.list")
	if [ -n "${DEBIAN:-}" ]; then
		suite=$DEBIAN
		printf 'deb %s %s main\n' "$mirror" "$suite" "$mirror" "$suite-backports" \
			>"$work/sources.list"
	fi
	debootstrap --variant=minbase --include=make,git --cache-dir="$archives" \
		"$suite" "$root" "$mirror"

	# The root reaches the mirror in the same way as this machine.
	cp "$work/sources.list" "$root/etc/apt"
	cp /etc/hosts "$root/etc"
	apt-config dump | sed -En '/^Acquire::(https?::Proxy|Check-)/p' \
		>"$root/etc/apt/apt.conf.d/90host"

	echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
	mount_root
}

# has_module RELEASE
has_module() {
	in_root 'dkms status lorenz -k "$1" | grep ": installed$"' "$1"
}

nothing_is_left() {
	[ -z "$(find "$root"/{etc,usr,var/lib/dkms} -name '*lorenz*')" ]
}

# The oldest and the newest release that the root's own sources can install.
installable_kernels() {
	in_root 'ALL=1 DEBIAN_MIRROR= tools/vm/kernel list'
}

# install_newer PACKAGE...: from the backports, if the root has them.
install_newer() {
	apt_get ${DEBIAN:+-t "$DEBIAN-backports"} install "$@"
}

install_systemd() {
	mkdir -p "$root/etc/initramfs-tools/conf.d"
	printf 'MODULES=list\n' >"$root/etc/initramfs-tools/conf.d/small"
	apt_get install systemd-sysv udev initramfs-tools
	tr ' ' '\n' <<<"$DISK_DRIVERS" >>"$root/etc/initramfs-tools/modules"
}

# boot RELEASE PARAMETERS: $work/disk, with the root's kernel and initramfs.
# The guest prints KTAP on its second serial port, and powers off.
boot() {
	local machine=() cpu=max parameters="$2 rw panic=-1 mitigations=off" log=$work/$steps

	qemu_processor amd64
	timeout $((900 * ${VM_SLOWDOWN:-1})) qemu-system-x86_64 "${machine[@]}" \
		-nodefaults -display none -no-reboot -cpu "$cpu" -smp 2 -m 2048 \
		-kernel "$root/boot/vmlinuz-$1" -initrd "$root/boot/initrd.img-$1" \
		-append "$parameters" \
		-drive "file=${work//,/,,}/disk,format=raw,if=virtio,snapshot=on" \
		-serial "file:$log.console" -serial "file:$log.ktap"
	grep '^1\.\.' "$log.ktap" || { tail -n 30 "$log.console" && false; }
	tools/scripts/tally "$log.ktap"
	tools/vm/check-log "$log.console"
}
