#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR CHECKED_BUILD_DIR. Runs key recovery's tests.
# Under ALL the second build has sanitizers; otherwise it is the first.
. selftests/lib/ktap.sh

ktap_nest parts "$1/selftests/recover/parts"
ktap_nest command selftests/recover/command.sh "$1" "$2"
ktap_finish
