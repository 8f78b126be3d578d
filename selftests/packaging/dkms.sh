#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The real dkms, in a private root: one tree, and kernels that are not running.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/check.sh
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

# Of the stock modules only crypto/, as depmod takes long over them all.
stage_kernel() {
	local dir=$root/lib/modules/$1 stock headers

	stock=$(tools/vm/kernel root "$1")/lib/modules/$1
	headers=$(tools/vm/kernel headers "$1")
	mkdir -p "$dir/kernel"
	cp -r "$stock/kernel/crypto" "$dir/kernel"
	cp "$stock"/modules.{order,builtin*} "$dir"
	if [[ $headers == /lib/* ]]; then
		# Installed headers, which the private /usr/src would hide.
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
	[ -z "$(find "$root"/usr/{src,lib/modules} -name 'lorenz*')" ]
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
ktap_finish
