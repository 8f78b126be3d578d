#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# lorenzd.service under the systemd that boot.sh starts. The GPU is simulated.
# shellcheck disable=SC2317 # functions are called through check
# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

log=/run/lorenzd.log
fault=/run/mocks/fault
offloaded=/sys/module/lorenz/counters/offloaded_batches
nodes=/dev/nvidiactl:/dev/nvidia0:/dev/nvidia3:/dev/nvidia-uvm

unit() {
	systemctl show --value --property "$1" lorenzd
}

# Asking systemd takes an emulated processor longer than wait_until pauses.
unit_is() {
	[ "$(unit ActiveState)" = "$1" ] || { sleep 2 && false; }
}

# configure [VARIABLE=VALUE...]
configure() {
	printf '%s\n' 'LORENZD_OPTIONS=--threshold 1 --job-size 65536 --timeout 600000' \
		"LORENZ_STANDIN_NODES=$nodes" "LORENZ_STANDIN_FAIL_WHILE=$fault" \
		LORENZ_GPU_GRACE_MS=600000 "$@" >/etc/default/lorenzd
}

# Each check begins with the unit stopped, and its failures forgotten.
tidy() {
	cat "$log"
	systemctl stop lorenzd
	systemctl reset-failed
	rm -f "$log" "$fault"
}

# The bytes are right, whoever made them.
encrypts() {
	local engine

	for engine in kernel cpu; do
		lorenz encrypt --raw -c plorenz16 --key-file key --engine "$engine" \
			<plain >"by-$engine"
	done
	cmp by-kernel by-cpu
}

offloads() {
	local before

	before=$(<"$offloaded")
	encrypts
	[ "$(<"$offloaded")" -gt "$before" ]
}

serves_from_nothing() {
	same "$(find /dev /sys/module -maxdepth 1 -name 'nvidia*' -o -name lorenz)" ''
	configure
	systemctl start lorenzd
	same "$(stat -c %a:%G /dev/nvidia3)" 660:video
	offloads
}

opens_render_node() {
	insmod /run/mocks/mockdrm.ko
	mkdir /dev/dri
	mknod -m 660 /dev/dri/renderD128 c 226 128
	chgrp render /dev/dri/renderD128
	configure LORENZ_STANDIN_NODES=/dev/dri/renderD128
	systemctl start lorenzd
}

# stays_down STATUS TEXT
stays_down() {
	wait_until unit_is failed
	same "$(unit ExecMainStatus) $(unit NRestarts)" "$1 0"
	grep -e "$2" "$log"
}

opens_no_other_device() {
	configure LORENZ_STANDIN_NODES=/dev/loop-control
	mknod -m 666 /dev/loop-control c 10 237 || chmod 666 /dev/loop-control
	: <>/dev/loop-control
	fails systemctl start lorenzd
	stays_down 3 'no usable GPU'
}

names_shut_node() {
	mknod -m 600 /dev/nvidia7 c 195 7
	trap 'rm /dev/nvidia7' EXIT
	configure LORENZ_STANDIN_NODES=/dev/nvidia7
	fails systemctl start lorenzd
	stays_down 3 'may not open /dev/nvidia7: join the group'
}

# As after a suspend: all calls fail, for this process and the next.
outlasts_passing_error() {
	configure LORENZ_STANDIN_FAIL=any
	systemctl start lorenzd
	touch "$fault"
	encrypts
	wait_until grep 'no usable GPU: cuInit' "$log"
	rm "$fault"
	wait_until unit_is active
	offloads
}

stops_at_wrong_bytes() {
	configure LORENZ_STANDIN_FAIL=corrupt
	systemctl start lorenzd
	touch "$fault"
	encrypts
	stays_down 4 'gave wrong bytes'
}

gives_up_on_module() {
	rmmod lorenz
	echo 'install lorenz false' >/run/modprobe.d/refuse.conf
	configure
	fails systemctl start lorenzd
	wait_until unit_is failed
	same "$(grep -c "not loaded: run 'modprobe lorenz'" "$log")" 10
}

head -c 2048 /dev/urandom >plain
head -c 32 /dev/urandom >key

check "with no driver loaded and no node, it serves on two GPUs" serves_from_nothing
check "it may open a render node" opens_render_node
check "but no device that is not a GPU's" opens_no_other_device
check "a node that is shut to it is named" names_shut_node
check "a GPU error is retried until it passes" outlasts_passing_error
check "wrong bytes stop it for good, and reach no client" stops_at_wrong_bytes
check "a module that cannot load is diagnosed, and given up" gives_up_on_module
ktap_finish
