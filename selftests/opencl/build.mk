# SPDX-License-Identifier: GPL-2.0-only

ifneq ($(HAVE_OPENCL),)
OPENCL_FAULTS := $(B)/selftests/opencl/faults

$(OPENCL_FAULTS): private LOCAL_LIBS = -Wl,--wrap=lz_opencl_check
$(OPENCL_FAULTS): $(call objects,selftests/engines/job.c)
TEST_PROGRAMS += $(OPENCL_FAULTS)
endif

SUITES += opencl

suite-opencl: $(OPENCL_FAULTS) engine-tests ## the opencl engine, on PoCL and Oclgrind
	$(run-suite) env LIBS="$(LIB_LIBS)" \
		selftests/opencl/run.sh $(B) "$(HAVE_OPENCL)"
