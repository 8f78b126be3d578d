#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: library.sh DEBIAN_ARCH GNU_ARCH BACKEND
#
# Cross-builds the library, and runs the vectors under qemu-user. BACKEND is
# the best one that must be there.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh

arch=$1 qemu=qemu-$2 target=$2-linux-gnu backend=$3
out=$B/cross/$arch
tests=$out/selftests/core

build() {
	JOBS=1 tools/vm/make-for "$arch" selftests/core/vectors ${ALL:+selftests/core/library}
}

emulate() {
	"$qemu" -L "/usr/$target" -E LD_LIBRARY_PATH="$root/usr/lib/$target" "$@"
}

vectors() {
	local file=$out/quick.txt

	[ -z "${ALL:-}" ] || file=selftests/vectors.txt
	emulate "$tests/vectors" "$file" >"$out/vectors.ktap"
	local status=$?

	cat "$out/vectors.ktap"
	return "$status"
}

if [ "$(uname -m)" = "$2" ]; then
	ktap_skip "$arch" "the core suite runs here natively"
	ktap_finish
elif ! hash "$target-gcc" "$qemu" apt-get; then
	ktap_missing "$arch" "needs $target-gcc, $qemu and apt"
	ktap_finish
fi

root=$(tools/vm/fetch libraries "$arch") || exit
ktap_test "the library builds for $arch" build
awk '$1 ~ /lorenz..$/ || $4 <= 16' selftests/vectors.txt >"$out/quick.txt"
ktap_nest vectors vectors
ktap_test "the best back end is $backend" grep "^ok 1 $backend:" "$out/vectors.ktap"
# The library's test runs each vector several times, so it is spared the slow ones.
[ -z "${ALL:-}" ] || ktap_nest library emulate "$tests/library" "$out/quick.txt"
ktap_finish
