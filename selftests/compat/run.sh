#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh DIR, where build-release has left a release.
#
# Its files and programs work with today's command, library and module.
# shellcheck disable=SC2317 # functions are called through check

OLD=$(realpath -m "$1/build")
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"
# shellcheck source=selftests/compat/lib.sh
. "$TOP/selftests/compat/lib.sh"

# opens SIZE CIPHER OPTION FILE
opens() {
	head -c "$1" data >plain
	"$OLD/bin/lorenz" encrypt -q -c "${@:2}" plain >stored
	"$B/bin/lorenz" decrypt -q "${@:3}" stored | cmp - plain
	"$B/bin/lorenz" info stored | grep -w "$2"
}

raw_is_the_same() {
	local options=(encrypt -q --raw -c "$1" --key-file key --key-len 20 --iv 0102)

	head -c 1500 data >plain
	"$OLD/bin/lorenz" "${options[@]}" plain >old
	"$B/bin/lorenz" "${options[@]}" plain | cmp - old
}

# exits_alike STATUS ARGUMENT...
exits_alike() {
	local build status

	for build in "$OLD" "$B"; do
		status=0
		"$build/bin/lorenz" "${@:2}" >/dev/null || status=$?
		same "$status" "$1"
	done
}

exit_statuses_stay() {
	"$OLD/bin/lorenz" encrypt -q -c plorenz16 --key-file key data >stored
	head -c -1 stored >short
	exits_alike 1 decrypt --key-file key absent
	exits_alike 2 decrypt --no-such-option
	exits_alike 3 decrypt --key-file hex.key stored
	exits_alike 4 decrypt --key-file key short
	exits_alike 5 decrypt --key-file key data
	CUDA_VISIBLE_DEVICES="" exits_alike 6 encrypt --key-file key --engine cuda data
	exits_alike 7 decrypt --key-file key -o short stored
}

symbols_of() {
	nm --dynamic --defined-only "$1/lib/liblorenz.so.0" | cut -d ' ' -f 3 | sort
}

symbols_stay() {
	symbols_of "$OLD" >old
	grep lorenz_engine_open@ old
	same "$(symbols_of "$B" | comm -13 - old)" ''
}

if [ ! -d "$OLD" ]; then
	ktap_skip "the last release" "this copy has no git history to build it from"
	ktap_finish
fi

seq 50000 >data
"$OLD/bin/lorenz" keygen -o key
echo 000102030405060708090a0b0c0d0e0f >hex.key
printf 'caf\303\251\n' >composed
printf 'cafe\314\201\n' >decomposed

for variant in "${VARIANTS[@]}" plorenz8 lorenz100; do
	size=288894
	[[ $variant == *[0-9] ]] || size=1500
	check "its $variant container opens" opens $size "$variant" --key-file key
	check "its raw $variant is today's" raw_is_the_same "$variant"
done
check "an empty container opens" opens 0 plorenz --key-file key
check "so does one under a key file that looks like text" opens 99 plorenz16 --key-file hex.key
for password in composed decomposed; do
	check "and under a password with a $password accent" \
		opens 99 plorenz16 --password-file $password
done
check "the command's exit statuses stay" exit_statuses_stay

check "the library keeps every symbol, and its version" symbols_stay
for engine in cpu cpu:generic auto; do
	check "its client runs on today's library: $engine" client_agrees $engine
done

cd "$TOP" || exit
ktap_nest "today's module" tools/vm/each-kernel --env OLD="$OLD" -- selftests/compat/guest.sh
ktap_finish
