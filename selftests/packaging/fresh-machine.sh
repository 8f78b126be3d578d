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

# shellcheck source=selftests/packaging/debian-root.sh
. selftests/packaging/debian-root.sh fresh check-install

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

install_packages() {
	install_systemd
	apt_get install "linux-headers-$1" "linux-image-$1"
	in_root 'mv build/deb/*.deb /srv; apt-get -y --no-install-recommends install /srv/*.deb'
	has_module "$1"
}

upgrade_kernel() {
	install_newer "linux-headers-$1" "linux-image-$1"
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

purge() {
	apt_get purge lorenz-dkms lorenz-tools liblorenz-dev liblorenz0
	nothing_is_left
}

begin
[ ! -d "$root/root/lorenz" ] || resume >&2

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

mapfile -t kernels < <(installable_kernels)
step "the packages install, with ${kernels[0]}" install_packages "${kernels[0]}"
step "DKMS follows an upgrade to ${kernels[-1]}" upgrade_kernel "${kernels[-1]}"
step "the packages upgrade" upgrade_packages "${kernels[-1]}"
step "a disk of that root" make_disk
step "it boots under systemd, and works" boot "${kernels[-1]}" root=/dev/vda
step "the packages purge" purge
finish
