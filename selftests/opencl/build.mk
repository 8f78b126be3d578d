# SPDX-License-Identifier: GPL-2.0-only

SUITES += opencl

suite-opencl:
	$(run-suite) env LIBS="$(LIB_LIBS)" \
		selftests/opencl/run.sh $(B) "$(HAVE_OPENCL)"
