# SPDX-License-Identifier: GPL-2.0-only

CUDA_TEST_DIR := $(B)/selftests/cuda

ifneq ($(HAVE_CUDA),)
# For other suites too: put its directory in LD_LIBRARY_PATH.
CUDA_STANDIN := $(CUDA_TEST_DIR)/standin/libcuda.so.1
CUDA_INSIDE_TESTS := $(addprefix $(CUDA_TEST_DIR)/,conduct faults rules)
CUDA_TESTS := $(CUDA_STANDIN) $(CUDA_INSIDE_TESTS)

$(B)/obj/selftests/cuda/%.o: private LOCAL_CPPFLAGS += $(CUDA_CPPFLAGS)

$(CUDA_STANDIN): private LOCAL_LIBS = -shared -Wl,-soname,$(@F) -Wl,-Bsymbolic -lm
$(CUDA_STANDIN): $(call objects,$(wildcard selftests/cuda/standin/*.c))
	$(link)

$(CUDA_INSIDE_TESTS): private LOCAL_LIBS = $(CUDA_STANDIN)
$(CUDA_INSIDE_TESTS): $(CUDA_STANDIN)
$(addprefix $(CUDA_TEST_DIR)/,conduct faults): \
	$(call objects,selftests/engines/job.c)
endif

.PHONY: cuda-standin cuda-tests gpu-facts
cuda-standin: $(CUDA_STANDIN)
cuda-tests: $(CUDA_TESTS) engine-tests
	@:

gpu-facts: $(if $(HAVE_CUDA),$(CUDA_PTX)) ## show the CUDA kernel's registers and occupancy
	$(if $(HAVE_CUDA),,$(error $@ needs nvcc))
	@selftests/cuda/facts.sh $(PTXAS) $(CUDA_PTX)

TEST_PROGRAMS += $(CUDA_TESTS)
SUITES += cuda cuda-build $(if $(ALL),cuda-sanitized)

suite-cuda: cuda-tests ## the cuda engine, on a simulated GPU
	$(run-suite) selftests/cuda/run.sh $(B)

suite-cuda-build: cuda-tests ## the PTX, and building with and without nvcc
	$(run-suite) selftests/cuda/build.sh $(B) $(HAVE_CUDA)

suite-cuda-sanitized: ## the cuda suite under ASan and UBSan
	@$(MAKE) -s V=1 B=$(B)/sanitized-cuda SANITIZE=address,undefined cuda-tests
	$(run-suite) selftests/cuda/run.sh $(B)/sanitized-cuda sanitized
