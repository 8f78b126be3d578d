#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests "make dist", and Kbuild called by hand on what it packed.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
. selftests/packaging/common.sh

unset MAKEFLAGS MAKELEVEL
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
name=lorenz-$VERSION
tarball=$work/first/dist/$name.tar.gz

packs_the_source_alone() {
	make dist B="$work/first"
	tar -xf "$tarball" -C "$work"
	tar -tf "$tarball" >"$work/list"
	grep -x "$name/Kbuild" "$work/list"
	[ -x "$work/$name/tools/vm/run" ]
	lacks -Ev "^$name/" "$work/list"
	lacks -E "^$name/(build|\.git)/|\.k?o$" "$work/list"
}

packs_itself_again() {
	touch "$work/$name"/{secret.key,Makefile}
	make -C "$work/$name" dist B="$work/second"
	cmp "$tarball" "$work/second/dist/$name.tar.gz"
}

kbuild_works_by_hand() {
	local release headers

	release=$(tools/vm/kernel release)
	headers=$(tools/vm/kernel headers)
	cd "$work/$name"
	make -C "$headers" M="$PWD"
	[ "$(modinfo -F version lorenz.ko)" = "$VERSION" ]
	[[ $(modinfo -F vermagic lorenz.ko) == "$release "* ]]
}

PATH=$PATH:/usr/sbin:/sbin
check "the tarball has the source, and nothing built" packs_the_source_alone
check "unpacked, it packs to the same bytes without git" packs_itself_again
[ -z "${ALL:-}" ] || check "make -C HEADERS M=\$PWD builds the module" kbuild_works_by_hand
ktap_finish
