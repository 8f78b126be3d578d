#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: floats.sh BUILD_DIR "LIBRARIES"
#
# A build that fuses or reorders floating point must not give other ciphertext.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh

build=$1
libraries=$2
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
unset MAKEFLAGS

sources=kmod/cipher

compile() {
	compiler=$1 backend=$2
	shift 2
	$compiler -O2 -Iuhelper/lib -c -o "$tmp/$backend.o" "$@" "$sources/$backend.c"
}

does_not_compile() {
	! compile "$@" 2>"$tmp/errors" && grep 'changes the ciphertext' "$tmp/errors"
}

# answer_with OBJECT BACKEND: the object takes the place of the library's own.
answer_with() {
	# shellcheck disable=SC2086 # a list of words
	cc -o "$tmp/probe" "$1" "$build"/obj/selftests/engines/probe.o \
		"$build"/lib/liblorenz.a $libraries &&
		OCL_ICD_VENDORS=$tmp/none CUDA_VISIBLE_DEVICES='' "$tmp/probe" "cpu:$2"
}

engine_refuses() {
	compile "$@" && answer_with "$tmp/$2.o" "$2" |
		grep "^cpu:$2 fails: .* failed the known-answer test"
}

stays_exact() {
	compile "$@" && answer_with "$tmp/$2.o" "$2" | grep "^cpu:$2 uses"
}

# This is the smallest fusing. selftests/engines/fusings.c has all the others.
one_sum_is_refused() {
	sources=$tmp/cipher
	cp -r kmod/cipher "$sources"
	sed -Ei 's/= (.*) \* \(x\) \+ \(y\);/= __builtin_fma(\1, x, y);/' "$sources/euler.h"
	! cmp -s kmod/cipher/euler.h "$sources/euler.h" &&
		engine_refuses gcc scalar -ffp-contract=off
}

makefile_prevents_fusing() {
	make B="$tmp" CFLAGS="-O2 -mfma -ffp-contract=fast" \
		"$tmp/obj/kmod/cipher/avx2.o" &&
		answer_with "$tmp/obj/kmod/cipher/avx2.o" avx2 | grep '^cpu:avx2 uses'
}

ktap_test "a build with only A*X + Y fused is refused" one_sum_is_refused
for compiler in gcc clang; do
	ktap_test "$compiler -ffast-math does not compile" \
		does_not_compile $compiler scalar -ffast-math
done
ktap_test "gcc -funsafe-math-optimizations does not compile" \
	does_not_compile gcc scalar -funsafe-math-optimizations
ktap_test "clang -funsafe-math-optimizations changes nothing" \
	stays_exact clang sse2 -funsafe-math-optimizations

if grep -qw fma /proc/cpuinfo && grep -qw avx2 /proc/cpuinfo; then
	ktap_test "x87 arithmetic does not compile" \
		does_not_compile gcc scalar -mfpmath=387
	for compiler in gcc ${ALL:+clang}; do
		for backend in scalar sse2 avx2; do
			ktap_test "$backend fused by $compiler is refused" engine_refuses \
				"$compiler" $backend -mavx2 -mfma -ffp-contract=fast
		done
	done
	ktap_test "CFLAGS cannot turn fusing on" makefile_prevents_fusing
else
	ktap_skip "fused builds" "this CPU lacks AVX2 or FMA"
fi
ktap_finish
