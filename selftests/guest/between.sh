#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The short pass, on each series of kernels between the oldest and the newest.
set -eu

KERNELS=$(tools/vm/kernel between | xargs)
if [ -z "$KERNELS" ]; then
	. selftests/lib/ktap.sh
	ktap_skip "the kernels between" "none is offered"
	ktap_finish
fi

for kernel in $KERNELS; do
	JOBS=1 tools/vm/build-module "$kernel" -s KCFLAGS=-Werror
done
disk=$B/selftests/between.disk
truncate -s 64M "$disk"
export KERNELS
exec tools/vm/each-kernel --disk "$disk" -- selftests/guest/short-pass.sh
