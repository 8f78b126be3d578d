#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Cross-builds the module for the oldest arm64 kernel. The arm64 suite boots the
# newest.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh

PATH=$PATH:/usr/sbin:/sbin
target=aarch64-linux-gnu

is_for_arm64() {
	readelf -h "$module" | grep AArch64 &&
		modinfo -F vermagic "$module" | grep "^$release "
}

has_integer_driver() {
	"$target-nm" "$module" | grep -w lz_backend_generic &&
		modinfo -F alias "$module" | grep -x crypto-lorenz
}

if ! hash "$target-gcc" || ! grep -qx ID=debian /etc/os-release; then
	ktap_missing "arm64 module" "needs $target-gcc, and Debian's kernel headers"
	ktap_finish
fi

release=$(tools/vm/kernel release oldest-arm64) || exit
module=$B/cross/kmod/$release/lorenz.ko
rm -f "$module"
ktap_test "it builds for $release with no warning" env B="$B/cross" JOBS=1 \
	tools/vm/build-module "$release" KCFLAGS=-Werror
ktap_test "it is an arm64 module" is_for_arm64
ktap_test "it has the integer driver" has_integer_driver
ktap_finish
