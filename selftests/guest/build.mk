# SPDX-License-Identifier: GPL-2.0-only

# The model can be slow, so only the suites that need its answers ask for them.
$(B)/selftests/reference/%: selftests/guest/reference.py selftests/model/lorenz_model.py
	$(call say,MODEL,$@) mkdir -p $(@D) && \
	PYTHONPATH=selftests/model selftests/model/python $< $* >$@.new && mv $@.new $@

SUITES += rig $(if $(ALL),as-host $(if $(KERNELS),,between))
suite-rig: ## the scripts that start and judge guests
	$(run-suite) selftests/guest/rig.sh

suite-as-host: guest-modules daemon-guest-tests ## KERNELS=host, with a guest as the host
	$(run-on-last-kernel) -- selftests/guest/as-host.sh

.PHONY: short-pass-references
short-pass-references: $(AFALG_REFERENCES) $(SECTOR_REFERENCES)

suite-between: short-pass-references ## a short pass on each kernel between the oldest and newest
	$(run-suite) selftests/guest/between.sh

# Only the debug kernel can inject failures, so this is not one of SUITES.
suite-allocations: guest-modules ## failing allocations, on the kernel of check-debug
	$(run-guest-suite) -- selftests/guest/allocations.sh
