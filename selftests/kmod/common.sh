# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# Drives lorenz_test.ko and reads the counters, with few forks: in an emulator
# each costs more than most tests.

export LC_ALL=C
MODULE=/sys/module/lorenz
declare -A before

# in_kernel TEST ARGUMENT...
in_kernel() {
	echo "$*" >/sys/module/lorenz_test/parameters/run && return
	echo "failed: $*"
	dmesg | grep lorenz_test: | tail -n 10
	return 1
}

# counted COMMAND...: afterwards, each counter's rise is in $rise.
counted() {
	local file value

	for file in "$MODULE"/counters/*; do
		read -r "before[${file##*/}]" <"$file"
	done
	"$@" || return
	declare -gA rise
	for file in "$MODULE"/counters/*; do
		read -r value <"$file"
		rise[${file##*/}]=$((value - before[${file##*/}]))
	done
}

# expect EXPRESSION: in shell arithmetic.
expect() {
	(($1)) && return
	echo "expected $1"
	declare -p rise
	return 1
}

# The back ends that have drivers, the widest last.
backends() {
	sed -n '/-batch$/d; /-wait$/d; s/^driver *: lorenz-//p' /proc/crypto
}

# Loads both modules, and sets $widest.
load_modules() {
	modprobe lorenz && widest=$(backends | tail -n 1) &&
		modprobe lorenz_test seed="${SEED:-1}" judge="$widest"
}

# with_parameter NAME VALUE COMMAND...
with_parameter() {
	local file=$MODULE/parameters/$1 usual status

	read -r usual <"$file"
	echo "$2" >"$file"
	"${@:3}"
	status=$?
	echo "$usual" >"$file"
	return "$status"
}

# Attaches lorenzd, which takes every batch, and sets $helper to its pid.
start_helper() {
	local line

	exec {helper_log}< <(exec lorenzd --engine cpu --threshold 1 \
		--timeout 600000 --job-size 16777216 2>&1)
	helper=$!
	while read -r -u "$helper_log" line; do
		[[ $line != *serving* ]] || return 0
		echo "# $line"
	done
	return 1
}

stop_helper() {
	kill "$helper"
	cat <&"$helper_log" >/dev/null
}
