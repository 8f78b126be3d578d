#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR CHECKED_BUILD_DIR. The lab's tests, as one suite.
# Under ALL the second build has sanitizers; otherwise it is the first.
. selftests/lib/ktap.sh

for test in statistics ciphers images; do
	ktap_nest $test "$2/selftests/lab/$test"
done
ktap_nest layers selftests/lab/layers.sh "$1/obj/tools/lab"
ktap_nest command selftests/lab/command.sh "$1/bin/lorenz-lab" "$2/bin/lorenz-lab"
# The system's Python, which sees the distribution's modules.
if /usr/bin/python3 -c 'import PIL' 2>/dev/null; then
	ktap_nest pictures /usr/bin/python3 -B selftests/lab/pictures.py "$2/bin/lorenz-lab"
else
	ktap_missing pictures "python3-pil is not installed"
fi
ktap_finish
