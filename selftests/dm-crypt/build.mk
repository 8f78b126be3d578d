# SPDX-License-Identifier: GPL-2.0-only

SECTOR_REFERENCES := $(addprefix $(B)/selftests/reference/,key plain \
	$(foreach variant,lorenz plorenz lorenz16 plorenz16, \
		$(addprefix $(variant).,plain64.512 plain64.4096 plain64be.512)))
TEST_DISKS := $(addprefix $(B)/selftests/disks/,64M 256M)

$(TEST_DISKS):
	@mkdir -p $(@D) && truncate -s $(@F) $@

# It is the longest, so it must not be left to run alone at the end.
GUEST_SUITES := dm-crypt $(GUEST_SUITES)
suite-dm-crypt: guest-modules $(SECTOR_REFERENCES) $(TEST_DISKS) ## disks, file systems and memory pressure
	$(run-guest-suite) --timeout 1500 --memory 512 \
		$(TEST_DISKS:%=--disk %) -- selftests/dm-crypt/run.sh
