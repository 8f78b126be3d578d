# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# NVCC=PATH names the CUDA compiler, and NVCC= leaves CUDA out. For other
# makefiles, HAVE_CUDA is non-empty if it is in.

NVCC ?= $(or $(shell command -v nvcc),$(firstword $(wildcard \
	$(addsuffix /bin/nvcc,$(CUDA_HOME) /usr/local/cuda /opt/cuda))))
NVCC_PATH := $(if $(NVCC),$(realpath $(shell command -v $(NVCC))))
CUDA_MACHINES := x86_64 aarch64
HAVE_CUDA := $(if $(filter $(CUDA_MACHINES),$(MACHINE)),$(NVCC_PATH))

CUDA_DIR := uhelper/lib/cuda
CUDA_PTX := $(B)/cuda/lorenz.ptx
CUDA_CHOICE := $(B)/cuda/nvcc-path

ifneq ($(HAVE_CUDA),)
CUDA_ROOT := $(abspath $(dir $(NVCC_PATH))..)
PTXAS := $(CUDA_ROOT)/bin/ptxas
CUDA_CPPFLAGS := -idirafter $(CUDA_ROOT)/include
CUDA_OBJECTS := $(B)/obj/cuda-source.o $(call objects,$(CUDA_DIR)/engine.c)

# The host's compiler only preprocesses, so its version does not matter.
NVCC_FLAGS := -ptx -arch=compute_75 --fmad=false --allow-unsupported-compiler \
	-I$(CUDA_DIR)/device -Ikmod $(if $(WERROR),--Werror all-warnings)

$(B)/cuda/nvcc.ptx: $(CUDA_DIR)/device/advance.cu $(CUDA_DIR)/device/port.h \
		$(GPU_HEADERS) $(CUDA_CHOICE)
	$(call say,NVCC,$<) $(NVCC_PATH) $(NVCC_FLAGS) -o $@ $< || \
	{ echo 'To build without CUDA: make NVCC=' >&2; exit 1; }

$(CUDA_PTX): $(B)/cuda/nvcc.ptx $(CUDA_DIR)/portable-ptx
	$(call say,PTX,$@) $(CUDA_DIR)/portable-ptx <$< >$@ && \
	$(PTXAS) -arch sm_75 -o $(@:.ptx=.cubin) $@

$(B)/cuda/source.c: $(CUDA_PTX) $(EMBED)
	$(call say,EMBED,$<) $(EMBED) lz_cuda_ptx $< >$@

$(CUDA_OBJECTS): private LOCAL_CPPFLAGS += $(CUDA_CPPFLAGS)
$(ABSENT_ENGINES): private LOCAL_CPPFLAGS += -DHAVE_CUDA
else
CUDA_ABSENT := $(if $(NVCC_PATH),it does not run on $(MACHINE),no nvcc)
endif

$(CUDA_CHOICE): engine-choices
	$(if $(CUDA_ABSENT),@echo '  NOTE    CUDA was left out: $(CUDA_ABSENT)')
	$(call record-choice,$(HAVE_CUDA))

$(CUDA_OBJECTS) $(ABSENT_ENGINES): $(CUDA_CHOICE)
LIB_OBJECTS += $(CUDA_OBJECTS)
