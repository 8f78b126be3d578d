# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# $OLD is the release's build directory, and $B today's.

# The client gives the same answers with either library.
client_agrees() {
	LD_LIBRARY_PATH=$B/lib ldd "$OLD/bin/client" | grep -F "$B/lib/liblorenz.so.0"
	LD_LIBRARY_PATH=$OLD/lib "$OLD/bin/client" "$1" >expected
	LD_LIBRARY_PATH=$B/lib "$OLD/bin/client" "$1" >answers
	grep -q '^key: -22$' answers
	diff expected answers
}
