# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
#
# Starts and stops lorenzd for the shell tests.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../../guest/lib.sh"

ANSWERS=$B/selftests/daemon/reference
MODULE=/sys/module/lorenz

counter() {
	echo "$(<"$MODULE/counters/$1")"
}

# start_daemon COMMAND...: until it serves. What it has said is left in "said".
start_daemon() {
	local line

	rm -f log said
	mkfifo log
	"$@" >log 2>&1 &
	echo $! >daemon.pid
	exec 9<log
	while read -r line <&9; do
		echo "$line" >>said
		[[ $line != *serving* ]] || return 0
	done
	cat said
	return 1
}

# Stops the daemon, and returns its exit status.
stop_daemon() {
	local pid

	read -r pid <daemon.pid
	rm daemon.pid
	kill "$pid" && wait "$pid"
}

is_gone() {
	! grep -qs '^State:.[^Z]' "/proc/$1/status"
}

# Ends a daemon that a failed check has left running.
kill_daemon() {
	local pid

	[ -e daemon.pid ] || return 0
	read -r pid <daemon.pid
	rm daemon.pid
	kill -KILL "$pid"
	wait_until is_gone "$pid"
}
