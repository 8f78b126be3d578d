# SPDX-License-Identifier: GPL-2.0-only

$(B)/selftests/neighbours/request: $(call objects,selftests/afalg/raw.c)

TEST_PROGRAMS += $(B)/selftests/neighbours/request
GUEST_SUITES += neighbours
suite-neighbours: guest-modules $(addprefix $(B)/selftests/reference/,key plain) $(B)/selftests/neighbours/request ## a busy user does not hold up the others
	$(run-guest-suite) -- selftests/neighbours/run.sh
