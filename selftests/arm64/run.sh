#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh KVER...
#
# Builds the module for those arm64 kernels, and runs guest.sh on each.
set -eu

if ! hash aarch64-linux-gnu-gcc qemu-system-aarch64 || ! grep -qx ID=debian /etc/os-release; then
	. selftests/lib/ktap.sh
	ktap_missing "arm64 guests" "need a cross compiler, QEMU and Debian's kernels"
	ktap_finish
fi

export JOBS=1
tools/vm/make-for arm64 bin/lorenzd selftests/afalg/rounding
for kernel; do
	tools/vm/build-module "$kernel" -s KCFLAGS=-Werror LORENZ_SELFTEST=1
done
disk=$B/selftests/arm64.disk
truncate -s 64M "$disk"
KERNELS=$* exec tools/vm/each-kernel --timeout 1500 --disk "$disk" \
	--env REFERENCE="$(realpath "$B/selftests/reference")" -- selftests/arm64/guest.sh
