#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: layers.sh OBJECT_DIR. Checks that the lab's calls point one way.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
export LC_ALL=C

objects=$1
lowest_first='base ciphers image measure page commands recover main.c'

# Prints "SYMBOL SOURCE" for each symbol that nm lists with these options.
symbols() {
	find tools/lab -name '*.c' -printf '%P\n' | while read -r source; do
		nm -P "$@" "$objects/${source%.c}.o" | sed "s| .*| $source|"
	done | sort
}

# These two print a line "USER USED" for each file that uses another.
calls() {
	join -o 1.2,2.2 <(symbols -u) <(symbols -g --defined-only) | sort -u
}

includes() {
	grep -rE --include='*.[ch]' "^#include \"(${lowest_first// /|})/" tools/lab |
		sed 's|tools/lab/\(.*\):#include "\(.*\)"|\1 \2|'
}

point_down() {
	awk -v layers="$lowest_first" '
		function level(path) { sub("/.*", "", path); return rank[path] }
		BEGIN { for (i = split(layers, name); i; i--) rank[name[i]] = i }
		!level($1) || level($1) < level($2) { print "upwards:", $0; bad = 1 }
		END { exit bad || !NR }'
}

uses=$(calls && includes)

is_layered() {
	grep -x 'main.c commands/bias.c' <<<"$uses"
	point_down <<<"$uses"
	fails point_down <<<"base/messages.c page/page.c"
}

has_no_circle() {
	tsort <<<"$uses" >/dev/null
	refuses loop tsort <<<"$uses commands/bias.c main.c"
}

check "each folder uses only those below it" is_layered
check "no files use each other in a circle" has_no_circle
ktap_finish
