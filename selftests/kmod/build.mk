# SPDX-License-Identifier: GPL-2.0-only

GUEST_SUITES += kmod
suite-kmod: guest-modules $(B)/bin/lorenzd
	$(run-guest-suite) --nodes 2 -- selftests/kmod/run.sh
