#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Tests what depends on the architecture: the drivers' bytes, their use of the FPU in
# each context, and the caller's FPCR, which the kernel does not reset for them.

# shellcheck source=selftests/guest/lib.sh
. "$(dirname "$0")/../guest/lib.sh"

unset ALL FULL
check "this is arm64" same "$(uname -m)" aarch64
ktap_nest "the short pass" "$TOP/selftests/guest/short-pass.sh"
modprobe lorenz
ktap_nest "the caller's rounding mode" "$B/selftests/afalg/rounding" "$REFERENCE" \
	{lorenz16,plorenz16}-{scalar,neon,wait}
ktap_nest "callers in the kernel" env -C "$TOP" selftests/kmod/run.sh
ktap_finish
