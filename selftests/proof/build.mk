# SPDX-License-Identifier: GPL-2.0-only

PROVE := $(B)/selftests/proof/prove

$(PROVE): $(call objects,selftests/proof/cover.c)

.PHONY: prove
prove: $(PROVE) ## prove that trajectories stay in the box, and cannot diverge
	@$(PROVE)

TEST_PROGRAMS += $(PROVE)
SUITES += $(if $(ALL),proof)

suite-proof: $(PROVE)
	$(run-suite) $(PROVE)
