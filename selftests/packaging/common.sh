# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the tests of an installed lorenz share. They run in the top directory.

VERSION=$(sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)

# kcapi_gives_vector VARIANT [DRIVER]: the variant's longest vector under 64 KiB.
kcapi_gives_vector() {
	local key iv size digest

	read -r _ key iv size _ digest _ < <(
		awk -v name="$1" '$1 == name && length($2) == 64 && $4 < 65536' \
			selftests/vectors.txt | sort -k 4n | tail -n 1)
	[ "$(perl -e 'print chr $_ % 251 for 0 .. shift() - 1' "$size" |
		kcapi-enc -q -e -c "${2:-$1}" --iv "$iv" --keyfd 3 \
			3< <(perl -e 'print pack "H*", shift' "$key") |
		sha256sum)" = "$digest  -" ]
}

# consumer_works PROGRAM [--static]: builds consumer.c through pkg-config.
consumer_works() {
	local expected

	expected=$(awk '$1 == "lorenz" && $2 == "313233343536" && $4 == 16 { print $5 }' \
		selftests/vectors.txt)
	pkg-config --exact-version="$VERSION" lorenz
	pkg-config "${@:2}" --cflags --libs lorenz |
		xargs cc -std=c99 -Wall -Werror -o "$1" selftests/packaging/consumer.c
	[ "$("$1")" = "$VERSION $expected" ]
}

# Reads an initramfs's listing, and prints which modules of the dm-crypt guide's
# first recipe it has.
recipe_modules() {
	sed -En 's,.*/(authenc|dm-integrity|lorenz)\.ko(\.[a-z]+)?$,\1,p' | sort | xargs
}
