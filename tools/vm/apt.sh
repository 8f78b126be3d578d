# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Unpacks packages without installing them. The package lists are private
# copies, so none of this needs root or changes what the host's apt sees.
#
# There are two archives: "own", which this machine's sources name, and
# "stable", which is Debian's stable release with its backports.

# The directory of the lists in use, which use_archive changes.
APT=$CACHE/apt

# private_apt DIR PROGRAM ARGUMENT...
private_apt() {
	local options=(-c "$VM/apt.conf" -o Dir::State::Lists="$1/lists"
		-o Dir::Cache="$1" -o APT::Sandbox::User="$(id -un)")

	[ ! -e "$1/arch" ] || options+=(-o Dir::Etc::SourceList="$1/sources.list"
		-o Dir::Etc::SourceParts=/dev/null -o APT::Architecture="$(<"$1/arch")"
		-o APT::Architectures="$(<"$1/arch")")
	LC_ALL=C "$2" "${options[@]}" "${@:3}"
}

fetch_lists() {
	say FETCH "package lists"
	mkdir -p "$1/lists/partial"
	# One broken third-party source should not stop us.
	private_apt "$1" apt-get -qq update >&2 || true
	private_apt "$1" apt-cache pkgnames linux- >"$1/names"
	grep -q ^linux-image- "$1/names" ||
		die "apt offers no kernel: check the network and apt's sources"
}

have_apt() {
	command -v apt-get >/dev/null
}

need_lists() {
	have_apt || die "there is no apt to download with; only what is installed can be used"
	once "$APT" fetch_lists
}

# Prints this machine's sources of Debian or Ubuntu itself, as a sources.list.
host_sources() {
	local APT=$CACHE/apt

	need_lists
	# shellcheck disable=SC2016 # apt's variables
	private_apt "$APT" apt-get indextargets 'Created-By: Packages' \
		--format '$(ORIGIN) $(REPO_URI) $(RELEASE) $(COMPONENT)' |
		sed -En 's/^(Debian|Ubuntu) ([a-z+]+:)/deb \2/p' | awk '!seen[$0]++' | grep . ||
		die "apt has no source of Debian or Ubuntu"
}

own_sources() {
	# Ubuntu keeps all but x86 on another server.
	host_sources | if [ "$1" = amd64 ]; then
		sed -E 's,//ports\.(ubuntu\.com)/ubuntu-ports/,//archive.\1/ubuntu/,'
	else
		sed -E 's,//[a-z.]*(ubuntu\.com)/ubuntu/,//ports.\1/ubuntu-ports/,'
	fi
}

# Debian's stable release needs a mirror, which only a Debian machine knows unasked.
have_stable() {
	[ -n "${DEBIAN_MIRROR-$(grep -sx ID=debian /etc/os-release)}" ]
}

stable_sources() {
	local keys=/usr/share/keyrings/debian-archive-keyring.gpg mirror suite

	[ -e $keys ] || die "install debian-archive-keyring, to check Debian's packages with"
	mirror=${DEBIAN_MIRROR:-$(own_sources "$1" | awk '$3 !~ /-/ && !n++ { print $2 }')}
	for suite in stable stable-backports; do
		echo "deb [signed-by=$keys] $mirror $suite main"
	done
}

# fetch_other_lists ARCHIVE ARCH DIR
fetch_other_lists() {
	say FETCH "package lists: $1, $2"
	mkdir -p "$3/lists/partial"
	"$1_sources" "$2" >"$3/sources.list"
	echo "$2" >"$3/arch"
	private_apt "$3" apt-get -qq update --error-on=any >&2 ||
		die "no $1 package lists for $2; DEBIAN_MIRROR= does without Debian's stable"
	private_apt "$3" apt-cache pkgnames linux- >"$3/names"
}

# use_archive own|stable [ARCH]
use_archive() {
	local arch=${2:-$HOST_ARCH}

	APT=$CACHE/apt
	need_lists
	[ "$1-$arch" != "own-$HOST_ARCH" ] || return 0
	APT=$CACHE/apt-$1-$arch
	once "$APT" fetch_other_lists "$1" "$arch"
}

# dependencies PACKAGE PATTERN: prints those that match, without their alternatives.
dependencies() {
	private_apt "$APT" apt-cache depends "$1" |
		awk -v pattern="$2" '$1 == "Depends:" && $2 ~ pattern { print $2 }'
}

# with_dependencies PACKAGE...: all that they need on an empty machine.
with_dependencies() {
	private_apt "$APT" apt-get --simulate --no-install-recommends install "$@" |
		awk '$1 == "Inst" { print $2 }'
}

# unpack DIR PACKAGE...
unpack() {
	local dir=$1 deb

	shift
	say FETCH "${*:1:4}${5:+ and $(($# - 4)) more}"
	mkdir -p "$dir/usr/lib"
	[ -L "$dir/lib" ] || ln -s usr/lib "$dir/lib"
	(cd "$dir" && private_apt "$APT" apt-get -qq download "$@" >&2) ||
		die "download failed; if the lists are old, run tools/vm/kernel update"
	for deb in "$dir"/*.deb; do
		dpkg-deb --fsys-tarfile "$deb" |
			tar -x -C "$dir" --keep-directory-symlink --no-same-owner
		rm "$deb"
	done
}

# The packages of kernel source, oldest first.
sources() {
	need_lists
	grep -x 'linux-source-[0-9.]*' "$APT/names" | sort -V || die "apt offers no linux-source"
}

# unpack_source DIR [TAR_ARGUMENT...]: unpacks the kernel source in the package
# $SOURCE, or else the newest.
unpack_source() {
	local package

	package=${SOURCE:-$(sources | tail -n 1)}
	unpack "$1/deb" "$package"
	tar -xf "$(find "$1/deb/usr/src" -type f -name 'linux-source-*.tar.*')" \
		-C "$1" --no-same-owner "${@:2}"
	rm -r "$1/deb"
}
