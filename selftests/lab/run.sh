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
export OPENBLAS_NUM_THREADS=1
# The system's Python, which sees the distribution's modules.
for test in pictures verdicts tables; do
	if /usr/bin/python3 -c 'import PIL, scipy' 2>/dev/null; then
		ktap_nest $test /usr/bin/python3 -B selftests/lab/$test.py "$2/bin/lorenz-lab"
	else
		ktap_missing $test "python3-pil or python3-scipy is not installed"
	fi
done
ktap_finish
