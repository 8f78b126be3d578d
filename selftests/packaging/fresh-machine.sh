#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# A newcomer's day, in a debootstrap root that has only make and git: clone
# HEAD, follow the README, install the packages, upgrade, boot and purge.
# Each step has a log in $B/fresh.
#
#   ONLY="suite ..."  narrows the README's "make check"
#   DEBIAN=CODENAME   that release with its backports, in place of this machine's
#   RESUME=1          goes on from the step that failed, with the present HEAD
# shellcheck disable=SC2016,SC2317 # in_root expands; "step" calls the steps

# shellcheck source=tools/vm/common.sh
. tools/vm/common.sh
[ "$(id -u)" -eq 0 ] || die "debootstrap needs root: sudo make check-install"

# Mounts and stray processes end with these namespaces.
[ $$ -eq 1 ] || exec unshare --mount --pid --fork --kill-child --mount-proc "$0"

. selftests/lib/ktap.sh

work=$B/fresh
root=$work/root
archives=$CACHE/fresh-archives
steps=0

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

# in_root SCRIPT ARGUMENT...: in the clone. We are root, so sudo adds nothing.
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
	mount --bind "$archives" "$root/var/cache/apt/archives"
	[ ! -e /dev/kvm ] || cp -a /dev/kvm "$root/dev"
}

bootstrap() {
	local suite mirror

	# shellcheck disable=SC1091
	suite=$(. /etc/os-release && echo "$VERSION_CODENAME")
	tools/packaging/apt-sources >"$work/sources.list"
	mirror=$(awk -v suite="$suite" '$3 == suite { print $2; exit }' "$work/sources.list")
	if [ -n "${DEBIAN:-}" ]; then
		suite=$DEBIAN
		printf 'deb %s %s main\n' "$mirror" "$suite" "$mirror" "$suite-backports" \
			>"$work/sources.list"
	fi
	debootstrap --variant=minbase --include=make,git --cache-dir="$archives" \
		"$suite" "$root" "$mirror"

	# This machine's way to the mirror.
	cp "$work/sources.list" "$root/etc/apt"
	cp /etc/hosts "$root/etc"
	apt-config dump | sed -En '/^Acquire::(https?::Proxy|Check-)/p' \
		>"$root/etc/apt/apt.conf.d/90host"

	echo force-unsafe-io >"$root/etc/dpkg/dpkg.cfg.d/unsafe-io"
	printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$root/usr/sbin/policy-rc.d"
	mount_root
}

publish() {
	git -c safe.directory="$PWD" bundle create "$work/bundle" HEAD
	rm -rf "$root/srv/lorenz.git"
	git clone --bare "$work/bundle" "$root/srv/lorenz.git"
}

clone() {
	publish
	chroot "$root" git clone file:///srv/lorenz.git /root/lorenz
	in_root '! command -v cc'
}

resume() {
	mount_root
	publish
	in_root 'git fetch origin HEAD && git reset -q --hard FETCH_HEAD'
}

readme_commands() {
	head -n 40 "$root/root/lorenz/README.md" |
		sed -En 's/^[ $]*((sudo )?make( [^#]*[^ #])?) *(#.*)?$/\1/p'
}

uninstall() {
	in_root 'lorenz --version; . selftests/packaging/common.sh; consumer_works /tmp/consumer'
	in_root 'sudo make uninstall'
	[ -z "$(find "$root/usr/local" -name '*lorenz*')" ]
}

# install_kernel RELEASE [APT_OPTION...]
install_kernel() {
	apt_get "${@:2}" install "linux-headers-$1" "linux-image-$1"
}

# has_module RELEASE
has_module() {
	in_root 'dkms status lorenz -k "$1" | grep ": installed$"' "$1"
}

install_packages() {
	mkdir -p "$root/etc/initramfs-tools/conf.d"
	printf 'MODULES=list\n' >"$root/etc/initramfs-tools/conf.d/small"
	apt_get install systemd-sysv udev initramfs-tools
	printf '%s\n' virtio_pci virtio_blk ext4 >>"$root/etc/initramfs-tools/modules"
	install_kernel "$1"
	in_root 'mv build/deb/*.deb /srv; apt-get -y --no-install-recommends install /srv/*.deb'
	has_module "$1"
}

upgrade_kernel() {
	install_kernel "$1" ${DEBIAN:+-t "$DEBIAN-backports"}
	has_module "$1"
}

# dpkg takes the same steps for a reinstallation as for an upgrade.
upgrade_packages() {
	in_root 'dpkg -i /srv/*.deb'
	has_module "$1"
}

# A copy of the root without the build tree, whose files must not be needed.
make_disk() {
	rm -rf "$root/root/lorenz/build"
	cp selftests/packaging/booted.service "$root/etc/systemd/system"
	in_root 'systemctl enable booted.service'
	umount -R "$root"
	truncate -s 16G "$work/disk"
	mkfs.ext4 -q -d "$root" "$work/disk"
	mount_root
}

boot() {
	timeout $((900 * ${VM_SLOWDOWN:-1})) qemu-system-x86_64 -accel tcg,thread=single \
		-nodefaults -display none -no-reboot -cpu max -smp 2 -m 2048 \
		-kernel "$root/boot/vmlinuz-$1" -initrd "$root/boot/initrd.img-$1" \
		-append 'root=/dev/vda rw console=ttyS0 panic=-1 mitigations=off no_timer_check' \
		-drive "file=${work//,/,,}/disk,format=raw,if=virtio,snapshot=on" \
		-serial "file:$work/$1.console" -serial "file:$work/$1.ktap"
	tools/scripts/tally "$work/$1.ktap"
	grep '^1\.\.' "$work/$1.ktap"
	tools/vm/check-log "$work/$1.console"
}

purge() {
	apt_get purge lorenz-dkms lorenz-tools liblorenz-dev liblorenz0
	[ -z "$(find "$root"/{etc,usr,var/lib/dkms} -name '*lorenz*')" ]
}

if [[ -n ${RESUME:-} && -d $root/root/lorenz ]]; then
	resume >&2
else
	rm -rf --one-file-system "$work"
fi
mkdir -p "$work" "$archives/partial"

step "debootstrap, with make and git" bootstrap
step "git clone" clone
mapfile -t commands < <(readme_commands)
step "the README begins with commands" test ${#commands[@]} -ge 4
for command in "${commands[@]}"; do
	[[ $command != 'make check' || -z ${ONLY:-} ]] || command+=" ONLY=${ONLY@Q}"
	step "$command" in_root "$command"
done
step "what was installed works, and uninstalls" uninstall
step "make deb, and lintian" in_root 'make check ONLY=deb'

# Those that the root's own sources can install.
mapfile -t kernels < <(in_root 'ALL=1 DEBIAN_MIRROR= tools/vm/kernel list')
step "the packages install, with ${kernels[0]}" install_packages "${kernels[0]}"
step "DKMS follows an upgrade to ${kernels[-1]}" upgrade_kernel "${kernels[-1]}"
step "the packages upgrade" upgrade_packages "${kernels[-1]}"
step "a disk of that root" make_disk
step "it boots under systemd, and works" boot "${kernels[-1]}"
step "the packages purge" purge

umount -R "$root"
rm -rf --one-file-system "$root" "$work/disk"
ktap_finish
