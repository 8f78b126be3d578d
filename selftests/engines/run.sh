#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR. What can be tested of the engines with no driver.
. selftests/lib/ktap.sh

bin=$1/selftests/engines
ktap_nest "fused arithmetic" "$bin/fusings"
ktap_nest "the checks of a GPU's batches" "$bin/checks"
ktap_nest "the search for a threshold" "$bin/search"
ktap_nest "auto's choice" "$bin/policy"
ktap_nest "cpu, in another program" "$bin/tenant" cpu
ktap_nest "auto, in another program" "$bin/tenant" auto
ktap_finish
