#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Runs the dm-crypt tests, in a guest.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

need blkdiscard cryptsetup dmsetup mkfs.ext4 fio lorenzd
modprobe -a lorenz dm-crypt dm-integrity loop
# Pressure comes first: QEMU is slow to reuse pages that programs have run from.
for part in pressure load strain sectors integrity filesystem guide; do
	ktap_nest $part "$TOP/selftests/dm-crypt/$part.sh"
done
ktap_finish
