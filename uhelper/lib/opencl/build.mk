# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# OpenCL is in if its headers are found; HAVE_OPENCL= leaves it out.

HAVE_OPENCL := $(shell $(CC) $(CPPFLAGS) -E -include CL/cl_version.h -x c \
	/dev/null >/dev/null 2>&1 && echo yes)

OPENCL_DIR := uhelper/lib/opencl
OPENCL_CHOICE := $(B)/opencl/choice

ifneq ($(HAVE_OPENCL),)
OPENCL_OBJECTS := $(B)/obj/opencl-source.o \
	$(call objects,$(OPENCL_DIR)/driver.c $(OPENCL_DIR)/engine.c)

$(B)/opencl/source.c: $(OPENCL_DIR)/device/advance.cl $(OPENCL_DIR)/device/port.h \
		$(EMBED) $(GPU_HEADERS) $(OPENCL_CHOICE)
	$(call say,EMBED,$<) $(EMBED) lz_opencl_source $< $(OPENCL_DIR)/device kmod >$@

$(ABSENT_ENGINES): private LOCAL_CPPFLAGS += -DHAVE_OPENCL
endif

$(OPENCL_CHOICE): engine-choices
	$(if $(HAVE_OPENCL),,@echo '  NOTE    OpenCL was left out')
	$(call record-choice,$(HAVE_OPENCL))

$(OPENCL_OBJECTS) $(ABSENT_ENGINES): $(OPENCL_CHOICE)
LIB_OBJECTS += $(OPENCL_OBJECTS)
