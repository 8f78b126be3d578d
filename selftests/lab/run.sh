#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR CHECKED_BUILD_DIR. Runs the lab's tests as one suite.
# Under ALL the second build has sanitizers; otherwise it is the first.
. selftests/lib/ktap.sh

for test in statistics ciphers images; do
	ktap_nest $test "$2/selftests/lab/$test"
done
ktap_nest layers selftests/lab/layers.sh "$1/obj/tools/lab"
ktap_nest command selftests/lab/command.sh "$1/bin/lorenz-lab" "$2/bin/lorenz-lab"
ktap_nest "against Pillow and SciPy" env LAB="$2/bin/lorenz-lab" \
	selftests/lib/python selftests/lib/ktap.py selftests/lab/{pictures,verdicts,tables}.py
ktap_finish
