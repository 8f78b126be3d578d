# SPDX-License-Identifier: GPL-2.0-only

# The model can be slow, so only the suites that need its answers ask for them.
$(B)/selftests/reference/%: selftests/guest/reference.py selftests/model/lorenz_model.py
	$(call say,MODEL,$@) mkdir -p $(@D) && \
	PYTHONPATH=selftests/model selftests/model/python $< $* >$@.new && mv $@.new $@

SUITES += rig $(if $(ALL),as-host $(if $(KERNELS),,between))
suite-rig:
	$(run-suite) selftests/guest/rig.sh

suite-as-host: guest-modules
	$(run-on-last-kernel) -- selftests/guest/as-host.sh

.PHONY: short-pass-references
short-pass-references: $(AFALG_REFERENCES) $(SECTOR_REFERENCES)

suite-between: short-pass-references
	$(run-suite) selftests/guest/between.sh
