#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The module loads, and kcapi-enc and dm-crypt get the model's bytes from it.
# Give the guest a disk of 64 MiB.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/lib.sh"

unset ALL FULL
need cryptsetup dmsetup kcapi-enc
ktap_nest kcapi-enc "$TOP/selftests/afalg/loading.sh"
modprobe -a lorenz dm-crypt
ktap_nest dm-crypt "$TOP/selftests/dm-crypt/sectors.sh"
ktap_finish
