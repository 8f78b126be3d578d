# SPDX-License-Identifier: GPL-2.0-only
#
# What all engines share. The cuda and opencl suites run these programs too.

ENGINE_TEST_DIR := $(B)/selftests/engines
ENGINE_MODELS := $(addprefix $(ENGINE_TEST_DIR)/,checks devices policy)
ENGINE_JOBS := $(ENGINE_MODELS) $(addprefix $(ENGINE_TEST_DIR)/,answers tenant)
ENGINE_TESTS := $(ENGINE_JOBS) $(addprefix $(ENGINE_TEST_DIR)/,fusings probe)

$(ENGINE_JOBS): $(call objects,selftests/engines/job.c)
$(ENGINE_TEST_DIR)/answers: $(call objects,selftests/lib/vector-file.c)
$(ENGINE_MODELS): $(call objects,selftests/engines/model.c)
$(ENGINE_MODELS): \
	private LOCAL_LIBS = -Wl,--wrap=clock_gettime,--wrap=sem_clockwait \
	-Wl,--wrap=lz_cuda_open,--wrap=lz_opencl_open,--wrap=lz_gpu_node_exists
$(ENGINE_TEST_DIR)/checks: private LOCAL_LIBS += -Wl,--wrap=free
$(ENGINE_TEST_DIR)/policy: \
	private LOCAL_LIBS += -Wl,--wrap=lz_engine_run_lanes,--wrap=lz_cpu_open

$(ENGINE_TEST_DIR)/policy: $(call objects,uhelper/daemon/crossover.c \
	uhelper/daemon/process.c)
$(call objects,selftests/engines/policy.c): private LOCAL_CPPFLAGS += -Iuhelper
$(ENGINE_TEST_DIR)/devices: $(call objects,tools/cli/check/examine.c)
$(call objects,selftests/engines/devices.c): private LOCAL_CPPFLAGS += -Itools/cli

.PHONY: engine-tests
engine-tests: $(ENGINE_TESTS)
	@:

TEST_PROGRAMS += $(ENGINE_TESTS)
SUITES += engines

suite-engines: engine-tests ## the choice of engine, and the checks of a GPU's answers
	$(run-suite) selftests/engines/run.sh $(B)
