#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: interface.sh BUILD_DIR. The shared library, as other programs see it.
# shellcheck disable=SC2317 # functions are called through ktap_test
. selftests/lib/ktap.sh

lib=$1/lib
page=Documentation/library.rst
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT

example_prints_what_the_page_says() {
	sed -n '/^\.\. code:: c$/,/^    }$/p' "$page" | sed 1d >"$tmp/example.c"
	cc -Wall -Wextra -Werror -Iuhelper/lib -o "$tmp/example" "$tmp/example.c" \
		-L"$lib" -llorenz &&
		printed=$(LD_LIBRARY_PATH=$lib "$tmp/example") &&
		grep -F "It prints \`\`$printed\`\`" "$page" &&
		grep "^plorenz 313233343536 0* 16 $printed" selftests/vectors.txt
}

exports_are_the_header() {
	grep -oE '\blorenz_[a-z_]+\(' uhelper/lib/lorenz.h | tr -d '(' |
		sort -u >"$tmp/declared"
	nm -D --defined-only "$lib/liblorenz.so" |
		awk '$2 != "A" { print sub(/@@LORENZ_.*/, "") ? $3 : $3 " unversioned" }' |
		sort | diff "$tmp/declared" -
}

ktap_test "the documented example" example_prints_what_the_page_says
ktap_test "the header's functions are exported, versioned, and no others" \
	exports_are_the_header
ktap_test "the header is C99" \
	cc -std=c99 -pedantic -Wall -Werror -fsyntax-only uhelper/lib/lorenz.h
ktap_test "the header is C++" \
	clang -x c++ -pedantic -Wall -Werror -fsyntax-only uhelper/lib/lorenz.h
ktap_finish
