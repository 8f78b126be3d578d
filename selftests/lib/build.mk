# SPDX-License-Identifier: GPL-2.0-only

# selftests/DIR/NAME.c becomes $(B)/selftests/DIR/NAME, with the library.
.SECONDARY:
$(B)/selftests/%: $(B)/obj/selftests/%.o $(call objects,selftests/lib/ktap.c) $(LIB)
	$(link)

# A Python suite's recipe is this, and then the files that hold its tests.
run-python-suite = $(run-suite) selftests/lib/python selftests/lib/ktap.py

SUITES += harness
suite-harness: ## the tests' own assertions, and this list
	$(run-suite) selftests/lib/run.sh
