# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Makes a kernel's packages work where they are unpacked, outside /usr.

archives() {
	echo own
	! have_stable || echo stable
}

# find_package NAME: uses the first archive that has it, and sets $archive.
find_package() {
	for archive in $(archives); do
		use_archive "$archive" "$(arch_of "$1")"
		! grep -qxF "$1" "$APT/names" || return 0
	done
	die "$1 is neither installed nor offered; try KVER=newest"
}

# fetch_image RELEASE DIR
fetch_image() {
	local release=$1 dir=$2 packages=("linux-image-$1") archive

	find_package "${packages[0]}"
	mapfile -t -O 1 packages < <(dependencies "${packages[0]}" \
		'^linux-(modules|binary|base)-')
	unpack "$dir" "${packages[@]}"
	if [ ! -e "$dir/boot/vmlinuz-$release" ]; then
		mkdir -p "$dir/boot"
		mv "$dir/lib/modules/$release/vmlinuz" "$dir/boot/vmlinuz-$release"
	fi
}

# The programs of a newer release need its C library. So each one in DIR gives
# way to a script that starts it through the dynamic linker there.
use_own_libraries() {
	local libraries linker program

	libraries=$1/usr/lib/$(machine_of "$HOST_ARCH")-linux-gnu
	linker=("$libraries"/ld-linux-*)
	find "$1"/usr/{bin,libexec,lib/linux-kbuild-*} -type f -executable ! -name '*.so*' |
		while read -r program; do
			cmp -s -n 4 "$program" <(printf '\177ELF') || continue
			mv "$program" "$program.elf"
			install /dev/stdin "$program" <<-END
				#!/bin/sh
				self=\$(readlink -f "\$0")
				lib=\${self%/*}/$(realpath --relative-to="${program%/*}" "$libraries")
				exec "\$lib/${linker[0]##*/}" --library-path "\$lib" \\
				--argv0 "\$0" "\$self.elf" "\$@"
			END
		done
}

# fetch_compiler DIR HEADERS TARGET KBUILD_PACKAGE: the one that built the kernel.
fetch_compiler() {
	local dir=$1 headers=$2 target=$3 version packages

	version=$(sed -En 's/^CONFIG_GCC_VERSION=([0-9]+)[0-9]{4}$/\1/p' "$headers/.config")
	packages=$(with_dependencies "gcc-$version-${target/_/-}" "$4")
	# shellcheck disable=SC2086
	unpack "$dir" $packages
	use_own_libraries "$dir"
	# Or gcc would take the host's assembler from PATH.
	ln -sr "$dir/usr/bin/$target-as" "$(echo "$dir"/usr/libexec/gcc*/"$target/$version")/as"
	cat >>"$headers/.kernelvariables" <<-END
		unpacked := \$(realpath \$(dir \$(lastword \$(MAKEFILE_LIST)))../../bin)
		override CROSS_COMPILE := \$(unpacked)/$target-
		override PAHOLE := \$(unpacked)/pahole
	END
}

# fetch_headers RELEASE DIR
# shellcheck disable=SC2016 # make's variables
fetch_headers() {
	local dir=$2 packages=("linux-headers-$1") headers=$2/usr/src/linux-headers-$1
	local archive kbuild target

	target=$(machine_of "$(arch_of "$1")")-linux-gnu
	find_package "${packages[0]}"
	mapfile -t -O 1 packages < <(dependencies "${packages[0]}" '^linux-.*headers-')
	kbuild=$(dependencies "${packages[0]}" ^linux-kbuild-)
	unpack "$dir" "${packages[@]}"

	# Kbuild's programs must be for this machine, whatever the kernel is for.
	use_archive "$archive"
	if [ "$archive" = stable ]; then
		fetch_compiler "$dir" "$headers" "$target" "$kbuild"
	elif [ -n "$kbuild" ]; then
		unpack "$dir" "$kbuild"
		[ "$(arch_of "$1")" = "$HOST_ARCH" ] ||
			echo "override CROSS_COMPILE = $target-" >>"$headers/.kernelvariables"
	fi

	# Debian's stub of a Makefile names itself and the real one by absolute path.
	sed -Ei --follow-symlinks \
		's,^(include |KBUILD_OUTPUT *:?= *)/usr/src/,\1$(realpath $(dir $(realpath $(firstword $(MAKEFILE_LIST))))..)/,' \
		"$headers/Makefile"
}
