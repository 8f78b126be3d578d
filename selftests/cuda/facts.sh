#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: facts.sh PTXAS PTX
#
# Assembles the kernel for each architecture, and prints what it uses. Fails if
# it does not assemble, or keeps anything outside registers.
set -eu

ptxas=$1
ptx=$2

# Usage: facts ARCH MOST_WARPS MOST_BLOCKS, of a multiprocessor. Each has four
# files of 16384 registers, which go to warps in units of 256. A block is
# one warp.
facts() {
	report=$("$ptxas" -v -arch "$1" -o /dev/null "$ptx" 2>&1) || fail "$report"
	case $report in
	*' 0 bytes stack frame, 0 bytes spill stores, 0 bytes spill loads'*) ;;
	*) fail "$report" ;;
	esac
	registers=$(echo "$report" | sed -n 's/.*Used \([0-9]*\) registers.*/\1/p')
	units=$(((registers + 7) / 8))
	warps=$((64 / units))
	warps=$((warps * 4))
	[ "$warps" -le "$3" ] || warps=$3
	printf '%-7s %9d %7d %8d of %d\n' "$1" "$registers" 0 "$warps" "$2"
}

fail() {
	echo "$1" >&2
	exit 1
}

"$ptxas" --version | sed -n 's/.*release \([0-9.]*\).*/ptxas \1/p'
echo 'target  registers  spills  resident warps'
facts sm_75 32 16
facts sm_80 64 32
facts sm_89 48 24
facts sm_90 64 32
# This architecture is new in CUDA 12.8.
if [ -n "${CI:-}" ] || "$ptxas" --help | grep -q sm_120; then
	facts sm_120 48 24
fi
