# SPDX-License-Identifier: GPL-2.0-only

GUEST_SUITES += kmod
suite-kmod: guest-modules ## the drivers, called from inside the kernel
	$(run-guest-suite) --nodes 2 -- selftests/kmod/run.sh
