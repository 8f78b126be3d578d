#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests "make install" and "make uninstall", always under a DESTDIR.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
. selftests/packaging/common.sh

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/root
prefix=$root/opt/lorenz

installs_everything() {
	local file

	umask 077
	mkdir -p "$root"
	make install DESTDIR="$root" PREFIX=/opt/lorenz
	for file in bin/{lorenz,lorenzd} include/lorenz.h \
		lib/{liblorenz.{a,so,so.0},pkgconfig/lorenz.pc} \
		lib/systemd/system/lorenzd.service \
		share/man/{man1/lorenz.1,man8/lorenzd.8} \
		share/bash-completion/completions/lorenz share/doc/lorenz/install.rst; do
		[ -s "$prefix/$file" ]
	done
	[ -z "$(find "$root/opt" ! -type l ! -perm 644 ! -perm 755)" ]
	[ -z "$(find "$root" ! -type d ! -path "$prefix/*")" ]
}

paths_follow_prefix() {
	grep '^ExecStart=/opt/lorenz/bin/lorenzd ' "$prefix/lib/systemd/system/lorenzd.service"
	grep -x libdir=/opt/lorenz/lib "$prefix/lib/pkgconfig/lorenz.pc"
	lacks -rlIF "$root" "$root"
}

programs_have_the_version() {
	local program

	for program in "$prefix"/bin/*; do
		"$program" --version | grep -wF "$VERSION"
	done
}

# links_with PREFIX [--static]
links_with() {
	export PKG_CONFIG_SYSROOT_DIR=$root PKG_CONFIG_PATH=$root$1/lib/pkgconfig
	export LD_LIBRARY_PATH=$root$1/lib
	consumer_works "$work/consumer" "${@:2}"
}

links_shared() {
	links_with /opt/lorenz
	readelf -d "$work/consumer" | grep -F '[liblorenz.so.0]'
}

links_static() {
	rm "$prefix"/lib/liblorenz.so*
	links_with /opt/lorenz --static
}

uninstalls_only_its_own() {
	make install DESTDIR="$root" PREFIX=/opt/lorenz
	touch "$prefix"/{bin/other,share/doc/lorenz/notes}
	make uninstall DESTDIR="$root" PREFIX=/opt/lorenz
	rm "$prefix"/{bin/other,share/doc/lorenz/notes}
	[ -z "$(find "$root" ! -type d)" ]
	make uninstall DESTDIR="$root" PREFIX=/opt/lorenz
	[ ! -e "$prefix/share/doc/lorenz" ]
}

odd_names_stay_text() {
	local odd="$work/it's \"a\" \`dir\`;*"

	make install DESTDIR="$odd" PREFIX='/R&D tools'
	mv "$odd/R&D tools" "$root"
	grep '^ExecStart="/R&D tools/bin/lorenzd" ' \
		"$root/R&D tools/lib/systemd/system/lorenzd.service"
	links_with '/R&D tools'
}

refuses_bad_prefixes() {
	refuses 'must be absolute' make install DESTDIR="$work/bad/" PREFIX=relative
	refuses 'without quotes' make install DESTDIR="$work/bad" PREFIX=/100%
	[ ! -e "$work/bad" ]
}

if readelf -d "$B/lib/liblorenz.so" | grep -q 'lib[a-z]*san' ||
	nm -D "$B/lib/liblorenz.so" | grep -q '__[a-z]*san_'; then
	ktap_skip "make install" "a sanitized library does not link with plain programs"
	ktap_finish
fi

check "installs everything, readable whatever the umask" installs_everything
check "the unit and the pkg-config file follow PREFIX" paths_follow_prefix
check "the programs have dkms.conf's version" programs_have_the_version
check "pkg-config builds a program on the shared library" links_shared
check "pkg-config builds a program on the static library" links_static
check "uninstall removes its own files and no others" uninstalls_only_its_own
check "odd names of directories stay text" odd_names_stay_text
check "an unusable PREFIX is refused" refuses_bad_prefixes
ktap_finish
