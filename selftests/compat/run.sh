#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The files and programs of each release that build-releases has built must work
# with today's command, lab, library and module.
# shellcheck disable=SC2317 # functions are called through check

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

armor_opens() {
	"$OLD/bin/lorenz" encrypt -q --armor -c plorenz16 --key-file key data >mail
	"$B/bin/lorenz" decrypt -q --key-file key mail | cmp - data
	sed 's/^/> /; s/$/\r/' mail | "$B/bin/lorenz" decrypt -q --key-file key | cmp - data
}

# Each command opens what the other has rekeyed.
rekeys_alike() {
	"$OLD/bin/lorenz" encrypt -q -c plorenz16 --key-file key data >stored
	"$B/bin/lorenz" rekey -q --key-file key --new-key-file hex.key stored
	"$OLD/bin/lorenz" rekey -q --key-file hex.key --new-key-file key -c lorenz16 stored
	"$B/bin/lorenz" decrypt -q --key-file key stored | cmp - data
}

# options_stay PROGRAM: today's help names each option that the release's did.
options_stay() {
	local option

	"$OLD/bin/$1" --help | grep -oE -- '--[a-z][a-z0-9-]*' | sort -u >options
	"$B/bin/$1" --help >usage
	while read -r option; do
		grep -qw -e "$option" usage
	done <options
}

# cipher_image_opens HEADER BYTES: a picture that the release encrypted.
cipher_image_opens() {
	{ echo "$1" && head -c "$2" /dev/urandom; } >picture.pnm
	"$OLD/bin/lorenz-lab" image encrypt -qf -c plorenz16 --iv 07 -o cipher.png picture.pnm
	"$OLD/bin/lorenz-lab" image decrypt -qf -o old.png cipher.png
	"$B/bin/lorenz-lab" image decrypt -qf -o new.png cipher.png
	cmp old.png new.png
	differ old.png cipher.png
}

asks_the_same() {
	"$OLD/bin/lorenz-lab" recover --ask >asked
	"$B/bin/lorenz-lab" recover --ask | cmp - asked
}

# Each table and column of the release's results.json is in today's.
results_keep_their_keys() {
	local columns='[paths(scalars) | map(strings)] | unique'

	{ echo 'P6 40 40 255' && head -c 4800 data; } >picture.pnm
	"$OLD/bin/lorenz-lab" image encrypt -qf -c chacha20 -o cipher.png picture.pnm
	"$OLD/bin/lorenz-lab" compare -qf -c plorenz16 -o old-page picture.pnm cipher.png
	"$B/bin/lorenz-lab" compare -qf -c plorenz16 -o new-page picture.pnm cipher.png
	json_holds old-page/results.json \
		"($columns) | length > 20 and . - $(jq "$columns" new-page/results.json) == []"
}

# check_release NAME FUNCTION...: a check whose name begins with the release's.
check_release() {
	check "$version: $1" "${@:2}"
}

check_first_features() {
	local variant size password engine

	for variant in "${VARIANTS[@]}" plorenz8 lorenz100; do
		size=288894
		[[ $variant == *[0-9] ]] || size=1500
		check_release "its $variant container opens" opens $size "$variant" --key-file key
		check_release "its raw $variant is today's" raw_is_the_same "$variant"
	done
	check_release "an empty container opens" opens 0 plorenz --key-file key
	check_release "so does one under a key file that looks like text" \
		opens 99 plorenz16 --key-file hex.key
	for password in composed decomposed; do
		check_release "and under a password with a $password accent" \
			opens 99 plorenz16 --password-file $password
	done
	check_release "the command's exit statuses stay" exit_statuses_stay
	check_release "the command's options stay" options_stay lorenz
	check_release "lorenzd's options stay" options_stay lorenzd
	check_release "the library keeps every symbol, and its version" symbols_stay
	for engine in cpu cpu:generic auto; do
		check_release "its client runs on today's library: $engine" client_agrees $engine
	done
}

# Armor, rekey, cipher images and recover came with 0.2.0.
check_later_features() {
	check_release "its armor opens, also when quoted" armor_opens
	check_release "its rekey and today's take turns" rekeys_alike
	check_release "the lab's options stay" options_stay lorenz-lab
	check_release "its 8-bit cipher image opens" cipher_image_opens 'P6 31 17 255' 1581
	check_release "its 16-bit cipher image opens" cipher_image_opens 'P5 31 17 65535' 1054
	check_release "recover asks for the same messages" asks_the_same
	check_release "results.json keeps its tables and columns" results_keep_their_keys
}

seq 50000 >data
echo 000102030405060708090a0b0c0d0e0f >hex.key
printf 'caf\303\251\n' >composed
printf 'cafe\314\201\n' >decomposed

for version in "${RELEASES[@]}"; do
	OLD=$B/compat/$version/build
	if [ ! -d "$OLD" ]; then
		ktap_skip "$version" "this copy has no git history to build it from"
		continue
	fi
	rm -f key
	"$OLD/bin/lorenz" keygen -o key
	check_first_features
	[ "$version" = 0.1.0 ] || check_later_features
done

cd "$TOP" || exit
[ ! -d "$B/compat" ] || ktap_nest "today's module" tools/vm/each-kernel -- selftests/compat/guest.sh
ktap_finish
