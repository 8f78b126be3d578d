#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: command.sh LAB SANITIZED_LAB. Tests lorenz-lab as a user runs it.
# shellcheck disable=SC2317 # functions are called through ktap_test
# shellcheck disable=SC2016 # the dollars are for jq, or must not expand
. selftests/lib/ktap.sh

lab=$(realpath "$1")
sanitized=$(realpath "$2")
model=$PWD/selftests/model/lorenz_model.py
format1=$PWD/selftests/lab/format-1.json
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# lab_exits STATUS PATTERN ARGUMENT...
lab_exits() {
	exits "$1" "$2" "$sanitized" "${@:3}" >/dev/null
}

# holds DIRECTORY FILTER: the filter is true of the results in that directory.
# In it, row() finds a row by its first cell.
holds() {
	json_holds "$1/results.json" 'def row($name): first(.[] |
		select(first(.[]) | tostring | contains($name))); '"$2" && return
	cat "$1/results.json"
	return 1
}

# streams_like_model NAME KEY_HEX IV_HEX OPTION...
streams_like_model() {
	head -c 1100 /dev/zero |
		"${model%/*}/python" "$model" encrypt "$1" "$2" \
			"$(printf %-64s "$3" | tr ' ' 0)" >expected
	name=$1
	shift 3
	"$sanitized" stream -c "$name" --bytes 1100 "$@" | cmp - expected
}

stream_ends_with_reader() {
	{
		"$lab" stream -c plorenz16 2>errors
		echo $? >status
	} | head -c 3000000 >first
	"$lab" stream -q -c plorenz16 --threads 1 --bytes 3000000 | cmp - first &&
		[ "$(cat status)" = 0 ] && grep -E 'wrote [34][0-9]{6} bytes' errors
}

# The stream is made in blocks, and this much takes several of them.
long_stream_is_right() {
	printf 123456 >password
	"$sanitized" stream -q -c plorenz16 --threads 1 --bytes 300000 >long-stream &&
		head -c 300000 /dev/zero |
		"${lab%-lab}" encrypt -q --raw -c plorenz16 --key-file password | cmp - long-stream
}

# The limit on a file's size kills the first run as it writes its results.
killed_run_leaves_nothing_for_good() {
	set -- bias -q -c plorenz16 --bytes 1 --states 1K -fo killed
	! (ulimit -c 0 -f 4 && "$lab" "$@" >/dev/null) &&
		[ -n "$(find killed -name '*unfinished*')" ] &&
		"$lab" "$@" && same "$(find killed -name '*unfinished*')" ''
}

control_stream_never_repeats() {
	"$sanitized" stream -q -c chacha20 --threads 1 --bytes 1m >control &&
		[ "$(wc -c <control)" = 1048576 ] &&
		[ "$(od -An -v -tx8 control | sort | uniq -d)" = "" ]
}

full_disk_is_an_error() {
	! "$lab" stream -c plorenz16 >/dev/full 2>errors && grep 'No space' errors
}

usage_errors() {
	lab_exits 2 'name a command' &&
		lab_exits 2 "unknown command 'repor'" repor &&
		lab_exits 2 "unknown option '--colour'" report --colour &&
		lab_exits 2 "unknown option '-x'" report -xq &&
		lab_exits 2 "unknown option '-x'" --quiet -xq report &&
		lab_exits 2 "unknown option '--force=1'" report --force=1 &&
		lab_exits 2 '--output needs a value' report -o &&
		lab_exits 2 '--output needs a value' report -o '' &&
		lab_exits 2 'report needs -o DIR' report &&
		lab_exits 2 "unexpected argument 'book'" report -o out book &&
		lab_exits 2 '--image is given twice' report --image a --image b -o out &&
		lab_exits 2 '--text is given twice' report --text a --text b -o out &&
		lab_exits 2 '--seed is given twice, and the last' report --seed 1 --seed 2 &&
		lab_exits 2 'compare needs a plain image' compare a -o out &&
		lab_exits 2 "unexpected argument 'd'" compare a b c d -o out &&
		lab_exits 2 "say 'image encrypt' or" image &&
		lab_exits 2 "say 'image encrypt' or" image a -o out &&
		lab_exits 2 'needs a picture and -o' image encrypt a &&
		lab_exits 2 'needs a picture and -o' image decrypt -o out &&
		lab_exits 2 'findings does not take --cipher' findings -c lorenz &&
		lab_exits 2 "unknown cipher 'aes'" report -c aes -o out &&
		lab_exits 2 'step count must be' bias -c lorenz7 -o out &&
		lab_exits 2 'significance level from' compare --alpha 5 a b &&
		lab_exits 2 'significance level from' compare --alpha 0.05% a b &&
		lab_exits 2 'significance level from' compare --alpha nan a b &&
		lab_exits 2 'stream needs -c' stream &&
		lab_exits 2 'pairs of hex digits' stream -c lorenz --iv abc &&
		lab_exits 2 'pairs of hex digits' stream -c lorenz --iv "$(printf %066d 0)" &&
		for number in 0 -1 1.5M 1KB 16777216T 99999999999999999999; do
			lab_exits 2 'takes a whole number' stream -c lorenz --bytes "$number" ||
				return
		done && [ ! -e out ]
}

# takes_only COMMAND OPTION...: of the options that only some commands take, it
# refuses all others. The last, bad argument stops it before any work.
takes_only() {
	local option stop=-cnone taken=()

	[ "$1" != findings ] || stop=--image=absent
	for option in cipher=x output=x force text=x image=x bytes=1 states=1 \
		key-file=x iv=00 alpha=.1 drop-alpha ask answers=x messages=1 \
		keys=1 key-size=1 reach seed=1; do
		"$lab" "$1" "--$option" "$stop" 2>&1 |
			grep -q "$1 does not take" || taken+=("${option%=*}")
	done
	same "${taken[*]}" "${*:2}"
}

each_command_has_its_options() {
	takes_only report cipher output force text image key-file iv alpha seed &&
		takes_only findings output force image seed &&
		takes_only bias cipher output force bytes states seed &&
		takes_only compare cipher output force key-file iv alpha seed &&
		takes_only image cipher output force key-file iv drop-alpha &&
		takes_only stream cipher bytes key-file iv &&
		takes_only recover cipher output force iv ask answers messages \
			keys key-size reach seed
}

bad_inputs_leave_nothing() {
	: >empty
	head -c 129 /dev/zero >long
	lab_exits 1 'absent: No such file' report --text absent -o out &&
		lab_exits 1 'empty: the file is empty' report --text empty -o out &&
		lab_exits 1 'Is a directory' report --text . -o out &&
		lab_exits 1 'long: not a PNG' findings --image long -o out &&
		lab_exits 1 'limit of 128 bytes' stream -c lorenz --key-file long &&
		! "$lab" report --text /dev/zero -o out 2>errors &&
		grep 'limit of 256 MiB' errors &&
		! PATH=/nonexistent "$lab" report -o out 2>errors &&
		grep 'cannot run gnuplot' errors && [ ! -e out ]
}

keeps_files() {
	mkdir used && echo mine >used/index.html &&
		lab_exits 1 'used is not empty' report -o used &&
		lab_exits 1 'Not a directory' report -o used/index.html &&
		[ "$(ls used)" = index.html ] && [ "$(cat used/index.html)" = mine ]
}

# The stand-in for gnuplot passes the lab's first check, then draws nothing.
failure_leaves_no_old_page() {
	mkdir mock stale && touch stale/index.html stale/results.json &&
		printf '#!/bin/sh\n[ "$3" = "set terminal pngcairo" ]\n' >mock/gnuplot &&
		chmod +x mock/gnuplot && echo 'P2 1 1 255 7' >pixel &&
		PATH=$PWD/mock:$PATH lab_exits 1 'could not draw' compare -fo stale pixel pixel &&
		same "$(echo stale/*)" 'stale/figures stale/tables'
}

# page_is_whole DIRECTORY FIGURES: the page is well nested, has that many
# figures, and needs no other file.
page_is_whole() {
	python3 - "$1/index.html" "$2" <<'EOF'
import base64, html.parser, sys

class Page(html.parser.HTMLParser):
    open_tags, figures = [], 0

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        assert tag not in ("script", "link", "b"), tag
        assert attributes.get("href", "#").startswith("#")
        if tag == "img":
            kind, data = attributes["src"].split(",")
            assert kind == "data:image/png;base64" and attributes["alt"]
            assert base64.b64decode(data).endswith(b"IEND\xaeB`\x82")
            self.figures += 1
        elif tag != "meta":
            self.open_tags.append(tag)

    def handle_endtag(self, tag):
        assert self.open_tags.pop() == tag

page = Page()
with open(sys.argv[1], encoding="utf-8") as file:
    page.feed(file.read())
assert not page.open_tags and page.figures == int(sys.argv[2]), page.figures
EOF
}

compare_page() {
	{ echo 'P6 40 40 255' && "$lab" stream -q -c chacha20 --bytes 4800; } >a.ppm
	{ echo 'P6 40 40 1023' && head -c 9599 /dev/zero && echo; } >b.ppm
	quietly "$sanitized" compare -q -c plorenz16 -o compared b.ppm a.ppm a.ppm &&
		page_is_whole compared 5 && keeps_format compared &&
		grep -F 'use only 8 of their 10 bits' compared/index.html
}

# Every column of format 1 is still there.
keeps_format() {
	holds "$1" "$(cat "$format1")"' as $all | . as $new | .format == 1 and
		($all[.command] | to_entries |
		all(.value - ($new[.key][0] | keys) == []))'
}

default_report() {
	"$lab" report -c plorenz16 -o new/default >summary 2>progress &&
		grep 'Which claims hold' summary && grep '^Avalanche' progress
}

# The names would break out of HTML, JSON, a gnuplot string or a shell word.
text=$(printf '<b>"\047`>ran` $(>ran)\\\n\t\377caf\303\251.txt')
image="'; system('>ran'); '.pgm"
odd="-o '\"\`>ran\` %s"

odd_report() {
	printf x >"$text"
	echo 'P2 1 1 255 7' >"$image"
	mkdir -p "./$odd/figures" && echo mine >kept
	ln -s ../kept "./$odd/index.html"
	ln -s ../../kept "./$odd/figures/speed.png"
	"$sanitized" report -q --force -c lorenz8 --text "$text" --image "$image" \
		-o "$odd" >summary 2>errors &&
		[ "$(wc -l <errors)" = 1 ] && [ "$(cat kept)" = mine ] && return
	cat errors
	return 1
}

names_stay_text() {
	[ -z "$(find . -name ran)" ] && lacks -F '>ran' "./$odd"/figures/*.gp &&
		grep -F '&#60;b&#62;&#34;&#39;' "./$odd/index.html" &&
		holds "./$odd" '.run | row("Text").Value |
			contains("<b>\"") and contains("\\\\x0a\\x09\\xffcaf\u00e9")'
}

prints_no_nan() {
	sed 's/base64,[^"]*//' summary "./$odd/index.html" "./$odd/results.json" |
		grep -iwE 'nan|inf' && return 1
	grep 'p = n/a' summary
}

# The verdict leads each row of the page, and those that fail lead the table.
failures_come_first() {
	[ "$(sed -n 's/^<tr class="\([a-z]*\)"><td data-heading="Verdict">.*/\1/p' \
		new/default/index.html | uniq | xargs)" = "bad undecided good" ] &&
		holds new/default '.claims[0].Verdict == "holds"'
}

quietly() {
	"$@" >output 2>errors && [ "$(grep -cv 'lab: wrote' errors)" = 0 ] && return
	cat errors
	return 1
}

bias_is_seeded() {
	set -- bias -c plorenz16 --bytes 1 --states 1K
	"$sanitized" "$@" --threads 2 >first && "$lab" "$@" --threads 1 >second &&
		"$lab" "$@" --seed 1 | grep -v Seed >third && cmp first second &&
		grep -E 'plorenz16 +3145728 +1024 +6144' first &&
		! grep -v Seed first | cmp -s - third
}

page_outlives_reader() {
	"$lab" bias -c plorenz16 --bytes 1 -o unread 2>&1 | true
	page_is_whole unread 0
}

for tool in gnuplot jq python3; do
	command -v "$tool" >/dev/null && continue
	ktap_missing lorenz-lab "$tool is not installed"
	ktap_finish
done

printf 'a key\n' >key
ktap_test "stream: the model's bytes" streams_like_model plorenz16 313233343536 00
ktap_test "stream: a key file and a short IV" \
	streams_like_model lorenz16 61206b65790a 0fa1 --key-file key --iv 0FA1
ktap_test "stream: ends with its reader" stream_ends_with_reader
ktap_test "stream: many blocks are the command's bytes" long_stream_is_right
ktap_test "stream: the control" control_stream_never_repeats
ktap_test "stream: a full disk" full_disk_is_an_error
ktap_test "usage errors name their cause" usage_errors
ktap_test "each command takes only its own options" each_command_has_its_options
ktap_test "bad inputs leave nothing behind" bad_inputs_leave_nothing
ktap_test "a directory with files is left alone" keeps_files
ktap_test "the next run clears up after a killed one" killed_run_leaves_nothing_for_good
ktap_test "a failed run leaves no older page" failure_leaves_no_old_page

ktap_test "report: runs on its own inputs" default_report
ktap_test "report: one whole page" page_is_whole new/default 11
ktap_test "report: format 1" keeps_format new/default
ktap_test "report: tells plaintext from ciphertext" holds new/default '
	(.entropy | row("Plain").p == 0 and row("Plain")."Entropy (bits)" < 5 and
		row("123457")."Entropy (bits)" > 7.99) and
	(.autocorrelation | row("Plain").p < 1e-9 and row("123456").p > 0.001) and
	(.image | row("Plain")."p of peak" == 0 and row("Cipher").p > 0.001) and
	(.neighbours | row("Plain").Vertical > 0.5 and row("Cipher").p > 0.001) and
	(.npcr_uaci | row("key")."NPCR (%)" > 99.5 and
		row("first")."NPCR (%)" < 100 * 513 / 76800) and
	(.digits | row("Integer").p == 0 and row("5 and 6").p > 0.001) and
	(.speed | length == 6 and all(."Here (MB/s)" > 0))'
ktap_test "report: the verdicts on plorenz16" holds new/default '
	[.claims[] | select(.Verdict == "does not hold").Claim] == [
		"The lowest bit of a coordinate is uniform",
		"A plaintext change scrambles all that follows",
		"An altered ciphertext is detected"] and
	([.claims[] | select(.Verdict == "holds")] | length >= 7)'
ktap_test "report: a seed draws the samples that it always has" holds new/default '
	[.avalanche[]."At 0 (%)"] == [49.3, 50.5, 49.9, 50.1, 25.7, 12.5]'
ktap_test "report: failures come first" failures_come_first

ktap_test "report: one byte and one pixel, under odd names" odd_report
ktap_test "report: that page is whole too" page_is_whole "./$odd" 10
ktap_test "report: names stay text" names_stay_text
ktap_test "report: never prints nan" prints_no_nan
ktap_test "report: too little data gives no verdict" holds "./$odd" '
	(.entropy | all(.p == null)) and
	(.claims | row("histogram").Verdict == "too little data" and
		row("image").Verdict == "too little data")'

ktap_test "bias: runs" quietly "$lab" bias -q -c lorenz16 --bytes 12M -o bias
ktap_test "bias: format 1" keeps_format bias
ktap_test "bias: finds the two known, and none in the control" holds bias '
	[.found[] | .Cipher + ": " + .Test] == [
		"lorenz16: Lowest bit of a coordinate",
		"lorenz16: Avalanche in random plaintext",
		"lorenz16: Avalanche in zero plaintext"] and
	(.parity[0] | (.Measured - .Predicted | fabs) < 4 * .Error)'

# The findings take as long as all of the above, so only ALL runs them.
if [ -n "${ALL:-}" ]; then
	ktap_test "bias: depends on the seed alone" bias_is_seeded
	ktap_test "bias: a closed pipe does not cost the page" page_outlives_reader
	ktap_test "compare: one whole page, in format 1" compare_page
	ktap_test "findings: runs" quietly "$lab" findings -q -o findings
	ktap_test "findings: one whole page" page_is_whole findings 3
	ktap_test "findings: format 1" keeps_format findings
	ktap_test "findings: the evidence stands" holds findings '
		(.evidence | length == 11 and all(.Agrees == "yes")) and
		(.low_bit | map(last(.[])) | .[0] > 99.9 and (.[1] - 50 | fabs) < 1) and
		(.rounding | row("Floor").p > 0.001 and row("Nearest").p < 1e-50) and
		(.steps | row("plorenz16")."p of next" < 1e-20 and
			row("plorenz1024")."p of next" > 0.001)'
fi
ktap_finish
