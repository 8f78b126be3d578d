# SPDX-License-Identifier: GPL-2.0-only

RECOVER_PARTS := $(B)/selftests/recover/parts

$(B)/obj/selftests/recover/%.o: private LOCAL_CPPFLAGS += $(LAB_CPPFLAGS)
$(RECOVER_PARTS): private LOCAL_LIBS += $(LAB_LIBS) -Wl,--wrap=free
$(RECOVER_PARTS): $(LAB_OBJECTS)

.PHONY: recover-tests
recover-tests: $(LAB) $(RECOVER_PARTS) $(B)/selftests/recover/answer
	@:

TEST_PROGRAMS += recover-tests
SUITES += recover

suite-recover: recover-tests $(if $(ALL),sanitized-lab) ## lorenz-lab's key recovery
	$(run-suite) selftests/recover/run.sh $(B) $(B)$(if $(ALL),/sanitized-lab)
