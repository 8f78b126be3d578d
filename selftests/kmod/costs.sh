#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Prints what a MiB costs in FPU sections, copies and netlink messages. These
# are counts, not times, so an emulator gives the same as hardware. Run it as
# "make guest-modules all && tools/vm/run -- selftests/kmod/costs.sh".
. selftests/kmod/common.sh

# row TITLE BYTES COMMAND...
row() {
	counted "${@:3}" && expect "rise[fallback_batches] == 0" || exit
	awk -v title="$1" -v bytes="$2" -v sections="${rise[fpu_sections]}" \
		-v copied="${rise[copied_bytes]}" -v messages="${rise[messages]}" \
		'BEGIN { printf "%-44s %9.0f %7.2f %9.1f\n", title,
			sections * 2^20 / bytes, copied / bytes, messages * 2^20 / bytes }'
}

# one DRIVER KIB [SHIFTED]: a single request.
one() {
	row "$1, $2 KiB${3:+, unaligned}$route" $(($2 * 1024)) \
		in_kernel pages "$1" $(($2 * 1024)) "${3:-0}"
}

load_modules || exit
printf '%-44s %9s %7s %9s\n' "per MiB" sections copies messages

route=
one "lorenz-$widest" 4
one "plorenz-$widest" 16
one "lorenz16-$widest" 128
one "plorenz16-$widest" 128
one "plorenz16-$widest" 128 1
one lorenz16-batch 128
one plorenz16-batch 128

start_helper || exit
trap stop_helper EXIT
route=", offloaded"
one plorenz16-batch 124
one plorenz16-batch 2048
