#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# These tests run in the fresh machine, booted under systemd with the packages installed.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh
. selftests/packaging/common.sh
. tools/vm/guest/allow-af-alg

unit() {
	systemctl show --value --property "$1" lorenzd
}

unit_is_left_off() {
	[ "$(unit UnitFileState) $(unit ActiveState)" = "disabled inactive" ]
	systemd-analyze verify --man=no lorenzd.service
}

unit_gives_up_without_gpu() {
	refuses failed systemctl start lorenzd
	[ "$(unit ExecMainStatus) $(unit ActiveState)" = "3 failed" ]
}

unit_serves() {
	local offloaded=/sys/module/lorenz/counters/offloaded_batches before

	rmmod lorenz
	echo 'LORENZD_OPTIONS="--engine cpu --threshold 1"' >/etc/default/lorenzd
	systemctl start lorenzd || { journalctl -u lorenzd && false; }
	before=$(<"$offloaded")
	kcapi_gives_vector plorenz16
	[ "$(<"$offloaded")" -gt "$before" ]
}

unit_stops() {
	systemctl stop lorenzd
	[ "$(unit ExecMainStatus) $(unit Result)" = "0 success" ]
}

command_round_trips() {
	lorenz keygen -o /tmp/key
	lorenz encrypt -c plorenz16 --engine kernel --key-file /tmp/key README.md |
		lorenz decrypt --key-file /tmp/key | cmp - README.md
}

check "the unit is valid, and not started by itself" unit_is_left_off
check "kcapi-enc -c lorenz autoloads the module" selftests/packaging/autoload.sh
check "with no GPU, the unit fails and is not restarted" unit_gives_up_without_gpu
check "the unit loads the module, and serves with --engine cpu" unit_serves
check "the unit stops cleanly" unit_stops
check "lorenz encrypts through the kernel, and decrypts" command_round_trips
check "pkg-config builds a program" consumer_works /tmp/consumer
ktap_finish
