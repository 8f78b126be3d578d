# SPDX-License-Identifier: GPL-2.0-only

PROVE := $(B)/selftests/proof/prove

$(PROVE): $(call objects,selftests/proof/cover.c)

.PHONY: prove
prove: ## prove that trajectories stay in the box, and cannot diverge
	$(need) build
	@$(MAKE) -j$(JOBS) $(PROVE)
	@$(PROVE)

TEST_PROGRAMS += $(PROVE)
SUITES += $(if $(ALL),proof)

suite-proof: $(PROVE) ## trajectories stay in the box
	$(run-suite) $(PROVE)
