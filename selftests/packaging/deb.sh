#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Checks the packages that "make deb" has built.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
. selftests/packaging/common.sh

# holds PACKAGE FILE...
holds() {
	local deb=("$B/deb/$1_${VERSION}_"*.deb) list file

	list=$(dpkg-deb --fsys-tarfile "${deb[0]}" | tar -t)
	for file in "${@:2}"; do
		grep "/$file$" <<<"$list"
	done
}

module_needs_only_dkms() {
	dpkg-deb -f "$B"/deb/lorenz-dkms_*.deb Depends | grep -Ex 'dkms( \([^)]*\))?'
}

module_triggers_no_rebuild() {
	local control

	control=$(dpkg-deb --ctrl-tarfile "$B"/deb/lorenz-dkms_*.deb | tar -xO)
	grep 'lorenz-initramfs removed' <<<"$control"
	lacks update-initramfs <<<"$control"
}

check lorenz-dkms holds lorenz-dkms "usr/src/lorenz-$VERSION/"{dkms.conf,Kbuild} \
	{lorenz-dkms,initramfs}/lorenz-initramfs hooks/lorenz 91lorenz/module-setup.sh
check liblorenz0 holds liblorenz0 liblorenz.so.0
check liblorenz-dev holds liblorenz-dev lorenz.h lorenz.pc liblorenz.{a,so}
check lorenz-tools holds lorenz-tools bin/{lorenz,lorenzd,lorenz-lab} \
	lorenzd.service lorenz.1.gz lorenzd.8.gz lorenz-lab.1.gz completions/lorenz \
	share/lorenz/index.html
check "the module's package needs only dkms" module_needs_only_dkms
check "it leaves rebuilding an initramfs to our script" module_triggers_no_rebuild
check "lintian finds no error" lintian --fail-on error "$B"/deb/*.changes
ktap_finish
