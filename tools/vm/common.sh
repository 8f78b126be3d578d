# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# What the host's scripts in this directory share.

set -euo pipefail
shopt -s inherit_errexit nullglob

VM=$(realpath "$(dirname "${BASH_SOURCE[0]}")")
TOP=${VM%/tools/vm}
B=$(realpath -m "${B:-$TOP/build}")
CACHE=$(realpath -m "${CACHE:-$TOP/build/cache}")
PATH=$PATH:/usr/sbin:/sbin
export B CACHE

# Architectures go by Debian's names.
case $(uname -m) in
x86_64) HOST_ARCH=amd64 ;;
aarch64) HOST_ARCH=arm64 ;;
*) HOST_ARCH=$(uname -m) ;;
esac

# arch_of RELEASE
arch_of() {
	case $1 in
	*-amd64 | *-arm64) echo "${1##*-}" ;;
	*) echo "$HOST_ARCH" ;;
	esac
}

# is_user_mode RELEASE
is_user_mode() {
	[[ $1 == *-um ]]
}

# machine_of ARCH: the name that uname, QEMU and compilers use.
machine_of() {
	case $1 in
	amd64) echo x86_64 ;;
	arm64) echo aarch64 ;;
	*) echo "$1" ;;
	esac
}

# programs_of ARCH: prints the build directory of that architecture's programs.
programs_of() {
	if [ "$1" = "$HOST_ARCH" ]; then
		echo "$B"
	else
		echo "$B/cross/$1"
	fi
}

die() {
	echo "${0##*/}: $*" >&2
	exit 125
}

say() {
	printf '  %-7s %s\n' "$1" "$2" >&2
}

# Prints the comment at the head of the script.
usage() {
	sed -n '4,/^[^#]/s/^# \?//p' "$0"
}

# once PATH COMMAND...: unless PATH exists, COMMAND makes it, under the name
# given as one more argument. Safe against interruption and concurrent callers.
once() {
	local path=$1

	shift
	[ ! -e "$path" ] || return 0
	mkdir -p "${path%/*}"
	(
		flock 9
		[ ! -e "$path" ] || exit 0
		rm -rf "$path.part"
		"$@" "$path.part"
		mv "$path.part" "$path"
	) 9>"$path.lock"
}
