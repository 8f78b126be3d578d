# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The releases whose files and programs must keep working. In the tests, $OLD is
# the build directory of one of them, and $B is today's.
# shellcheck disable=SC2034 # the scripts beside this one use the variables

RELEASES=(0.1.0 0.2.0)
declare -A COMMITS=(
	[0.1.0]=3ea57528dfa7c540e7c6f126d83db14f80f8876e
	[0.2.0]=dbbe470dead82fd9ff9e247b178674e6bf0dce0d
)

# The client gives the same answers with either library.
client_agrees() {
	LD_LIBRARY_PATH=$B/lib ldd "$OLD/bin/client" | grep -F "$B/lib/liblorenz.so.0"
	LD_LIBRARY_PATH=$OLD/lib "$OLD/bin/client" "$1" >expected
	LD_LIBRARY_PATH=$B/lib "$OLD/bin/client" "$1" >answers
	grep -q '^key: -22$' answers
	diff expected answers
}
