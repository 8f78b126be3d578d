#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: command.sh BUILD_DIR CHECKED_BUILD_DIR. Tests "lorenz-lab recover" as a
# user runs it, on ciphertext that the lab did not make.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh

build=$(realpath "$1")
checked=$(realpath "$2")
top=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

KEY=8f1c00e2a7ff4b9d36c0517e28d4
LONG_KEY=$KEY${KEY}0badcafe
IV=0102030405

recover() {
	"$build/bin/lorenz-lab" recover -q --threads 1 "$@"
}

checked_recover() {
	"$checked/bin/lorenz-lab" recover -q --threads 1 "$@"
}

answer() {
	"$build/selftests/recover/answer" "$@"
}

# gives_no_key STATUS PATTERN ARGUMENT...
gives_no_key() {
	exits "$1" "$2" checked_recover "${@:3}" >printed
	lacks -a '^key:' printed
}

# Answers are kept in files, so the messages may never change.
asks_the_same() {
	same "$(wc -c <asked)" $((4194 * 512))
	same "$(recover --ask --messages 15106 | sha256sum)" \
		"7f7a44e4680574bae0b693000984862b96df224a90def5a5ff1d3851695a71e8  -"
	recover --ask --messages 2000 | cmp - <(head -c $((2000 * 512)) asked)
}

# finds_key NAME KEY
finds_key() {
	answer "$1" "$2" "$IV" <asked | recover -c "$1" --iv "$IV" --answers /dev/stdin >printed
	grep -x "key: $2" printed
	grep -x 'checked: decrypts 4193 of the other 4193 answers' printed
}

reads_under_long_key() {
	{
		printf 'Meet at \033dawn\0.' | dd bs=512 conv=sync iflag=fullblock status=none
		tail -c +513 asked
	} | answer plorenz16 "$LONG_KEY" "$IV" >long
	checked_recover -c plorenz16 --iv "$IV" --answers long >printed
	grep -Fx 'first message: Meet at \x1bdawn\x00.' printed
	grep -E '^kick:( [0-9]+){3}$' printed
	grep -E '^state:( -?[0-9]+){3}, mu' printed
	lacks '^key:' printed
}

wrong_iv_gives_no_key() {
	checked=$build gives_no_key 0 '--iv' -c plorenz16 --answers answers
	grep '^first message: The attack was not shown' printed
}

counts_damage() {
	cp answers damaged
	head -c 8 /dev/zero | dd of=damaged bs=1 seek=$((700 * 512 - 8)) conv=notrunc
	recover -c plorenz16 --iv "$IV" --answers damaged >printed
	grep -x "key: $KEY" printed
	grep 'decrypts 4192 of the other 4193' printed
}

# demonstrates ARGUMENT...
demonstrates() {
	recover "$@" >printed
	grep -x "$(sed -n 's/^hidden \(key: .\)/\1/p' printed)" printed
}

draws() {
	demonstrates --seed 1 -o page
	test -s page/figures/polynomials.png -a -s page/figures/error.png
	json_holds page/results.json '.recovery[0].Found == "key"'
	awk -F , 'NR == 2 { first = $4 } END { exit !(first > 1e9 && $4 < 100) }' \
		page/figures/error-1.csv
	lacks -r "$(sed -n 's/^key: //p' printed)" page
}

takes_new_keys() {
	for run in 1 2; do
		recover >"$run" || true
	done
	fails same "$(grep '^hidden key: .' 1)" "$(grep '^hidden key: .' 2)"
}

# breaks COUNT ARGUMENT...: the benchmark breaks that many keys.
breaks() {
	recover -f -o table "${@:2}"
	json_holds table/results.json ".success[0] | .Broken == $1 and .Kicks == $1"
}

every_size() {
	for size in {1..13} 15 128; do
		breaks 1 --keys 1 --key-size "$size" --seed "$size"
	done
}

fails_on_3000_steps() {
	gives_no_key 1 'too few positions' -c plorenz --messages 1218 --seed 1 -o nothing
	json_holds nothing/results.json '.recovery[0]["Curves fitted"] == 0'
}

# Every start is tried, which would take a minute under the sanitizers.
fails_on_wrong_steps() {
	head -c $((1218 * 512)) answers >few
	checked=$build gives_no_key 1 'wrong -c' -c plorenz24 --iv "$IV" --answers few
}

refuses_bad_answers() {
	head -c 1000000 answers >bad
	gives_no_key 1 'not a whole number' -c plorenz16 --answers bad
	head -c $((1217 * 512)) answers >bad
	gives_no_key 1 '1217 answers' -c plorenz16 --answers bad
	head -c $((15107 * 512)) /dev/zero >bad
	gives_no_key 1 '15107 answers' -c plorenz16 --answers bad
	gives_no_key 1 'larger than the limit' -c plorenz16 --answers /dev/zero
	gives_no_key 1 'not their ciphertexts' -c plorenz16 --answers asked
	# This changes the first byte of an answer whose probe comes later.
	cp answers bad
	dd if=answers of=bad bs=1 count=1 skip=$((2 * 512)) seek=$((999 * 512)) conv=notrunc
	gives_no_key 1 'answer 1000 does not begin' -c plorenz16 --answers bad
	gives_no_key 1 'No such file' -c plorenz16 --answers absent -o unmade
	test ! -e unmade
}

# Each segment of one stream has its own IV, so its answers are of no use.
refuses_fresh_ivs() {
	printf 123456 >key
	"$build/bin/lorenz" encrypt --raw -c plorenz16 --key-file key --iv "$IV" <asked >bad
	gives_no_key 1 'answer 3 does not begin' -c plorenz16 --answers bad
	{
		head -c $((3000 * 512)) answers
		tail -c +$((3000 * 512 + 1)) asked | answer plorenz16 "$KEY" 06
	} >bad
	gives_no_key 1 'answer 3001 does not begin' -c plorenz16 --answers bad
}

refuses_bad_usage() {
	gives_no_key 2 'needs -c' --answers answers
	gives_no_key 2 'take --answers' --ask --answers answers
	gives_no_key 2 'take --output' --ask -o unmade
	gives_no_key 2 'take --keys' -c plorenz16 --answers answers --keys 2
	gives_no_key 2 'take --messages' -c plorenz16 --answers answers --messages 2000
	gives_no_key 2 'take --iv' --iv 01
	gives_no_key 2 'from 1218 to 15106' --ask --messages 1217
	gives_no_key 2 'from 1218 to 15106' --messages 15107
	gives_no_key 2 'from 1 to 128' --key-size 129
	gives_no_key 2 'up to 3000 steps' -c plorenz3001
	refuses 'No space' eval 'recover --ask >/dev/full'
}

follows_the_page() {
	"$top/selftests/guest/snippet" "$top/Documentation/security.rst" recover >recipe
	PATH=$build/bin:$PATH bash -e recipe >printed
	grep -x "key: $(od -An -tx1 secret.key | tr -d ' ')" printed
}

recover --ask >asked
answer plorenz16 "$KEY" "$IV" <asked >answers

check "--ask writes the messages that it always has" asks_the_same
check "a 14-byte plorenz16 key" finds_key plorenz16 "$KEY"
check "a lorenz16 key with the largest kick" finds_key lorenz16 ffffffffff
check "a 32-byte key gives the state, which reads a message" reads_under_long_key
check "the demonstration, and its figures" draws
check "the benchmark counts successes" breaks 2 --keys 2
check "it counts no failure" breaks 0 --keys 1 -c plorenz2000 --messages 1218
check "the wrong step count fails, and says so" fails_on_wrong_steps
check "files that are not answers are refused" refuses_bad_answers
check "answers under several IVs are refused" refuses_fresh_ivs
check "wrong usage is refused" refuses_bad_usage
if [ -n "${ALL:-}" ]; then
	check "the wrong IV gives the state, and no key" wrong_iv_gives_no_key
	check "a key of one zero byte, which has no kick" finds_key plorenz16 00
	check "a damaged answer is counted" counts_damage
	check "every other size of key" every_size
	check "8 steps" demonstrates -c plorenz8 --seed 1
	check "64 steps" demonstrates -c lorenz64 --seed 1
	check "3000 steps fail, and say so" fails_on_3000_steps
	check "each demonstration has a new key" takes_new_keys
fi
if [ -n "${FULL:-}" ]; then
	check "the commands in security.rst" follows_the_page
fi
ktap_finish
