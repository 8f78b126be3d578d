# SPDX-License-Identifier: GPL-2.0-only

LAB_TESTS := $(addprefix $(B)/selftests/lab/,statistics ciphers images)

$(B)/obj/selftests/lab/%.o: private LOCAL_CPPFLAGS += $(LAB_CPPFLAGS)
$(LAB_TESTS): private LOCAL_LIBS += $(LAB_LIBS)
$(LAB_TESTS): $(LAB_OBJECTS)

.PHONY: lab-tests sanitized-lab
lab-tests: $(LAB) $(LAB_TESTS)
	@:

TEST_PROGRAMS += lab-tests
SUITES += lab

# Only the lab is instrumented: the library has sanitized suites of its own.
sanitized-lab: $(LIB)
	@$(MAKE) -s V=1 B=$(B)/sanitized-lab LIB=$(LIB) -o $(LIB) CFLAGS='-O1 -g1' \
		SANITIZE=address,undefined lab-tests

suite-lab: lab-tests $(if $(ALL),sanitized-lab) ## lorenz-lab's statistics, pictures and reports
	$(run-suite) selftests/lab/run.sh $(B) $(B)$(if $(ALL),/sanitized-lab)
