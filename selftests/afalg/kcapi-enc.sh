#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Stock kcapi-enc gives the model's bytes and takes them back. The lengths lie
# around a segment, and around the requests that it cuts a pipe (61440) and a
# file (126976) into.
#
# With ALL=1 every length takes all four routes and all four pairs of secret and
# IV, and every route takes each pair at some length. FULL=1 runs the whole
# product, and a MiB too. Otherwise each route and each pair is taken once.
# shellcheck disable=SC2317 # functions are called through check

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

LENGTHS=(1 511 512 513 61440 61441 65537 126977 ${FULL:+1048576})
ROUTES=(file-file file-pipe pipe-file pipe-pipe)
PAIRS=("key iv" "key zero" "password iv" "password zero")

# transform ROUTE INPUT EXPECTED OPTION...
# shellcheck disable=SC2002
transform() {
	local route=$1 input=$2 expected=$3

	shift 3
	exec 3<"$REFERENCE/key" 4<password
	: >out
	case $route in
	file-file) kcapi-enc "$@" -i "$input" -o out && cmp out "$expected" ;;
	file-pipe) kcapi-enc "$@" -i "$input" | cmp - "$expected" ;;
	pipe-file) cat "$input" | kcapi-enc "$@" -o out && cmp out "$expected" ;;
	pipe-pipe) cat "$input" | kcapi-enc "$@" | cmp - "$expected" ;;
	esac || return
}

# round_trip VARIANT LENGTH ROUTE SECRET IV
round_trip() {
	local options=(-c "$1" --keyfd 3) plain=plain.$2 cipher=$1.$5.$2

	[ "$4" = key ] || options=(-c "$1" --passwdfd 4 "${PBKDF[@]}")
	[ "$5" = zero ] || options+=(--iv "$IV")
	[ -e "$plain" ] || head -c "$2" "$REFERENCE/plain" >"$plain"
	[ -e "$cipher" ] || head -c "$2" "$REFERENCE/$1.$5" >"$cipher"
	transform "$3" "$plain" "$cipher" -e "${options[@]}"
	transform "$3" "$cipher" "$plain" -d "${options[@]}"
}

try() {
	check "$1, $2 bytes, $3, $4, $5" round_trip "$@"
}

need kcapi-enc
printf %s "$PASSWORD" >password

try lorenz 513 file-file password iv
if [ -z "${ALL:-}" ]; then
	try lorenz16 61441 pipe-file key iv
	try plorenz16 126977 file-pipe key zero
	try plorenz16 61441 pipe-pipe password zero
	ktap_finish
fi

turn=0
for variant in lorenz16 plorenz16; do
	for length in "${LENGTHS[@]}"; do
		for route in 0 1 2 3; do
			pairs=("${PAIRS[(route + turn) % 4]}")
			[ -z "${FULL:-}" ] || pairs=("${PAIRS[@]}")
			for pair in "${pairs[@]}"; do
				try $variant "$length" "${ROUTES[route]}" "${pair% *}" "${pair#* }"
			done
		done
		turn=$((turn + 1))
	done
done
try plorenz16 1048576 file-pipe key iv
try plorenz 4097 file-pipe password iv
try lorenz 61441 pipe-pipe key iv
ktap_finish
