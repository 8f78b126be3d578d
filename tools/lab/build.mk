# SPDX-License-Identifier: GPL-2.0-only

LAB := $(B)/bin/lorenz-lab
LAB_PACKAGES := fftw3 lapacke libRmath libcrypto libexif libjpeg libpng \
	libtiff-4 stb
LAB_OBJECTS := $(call objects,$(wildcard tools/lab/*/*.c tools/lab/*/*/*.c))
LAB_CPPFLAGS = -Itools/lab $(shell $(PKG_CONFIG) --cflags $(LAB_PACKAGES))
LAB_LIBS := $(shell $(PKG_CONFIG) --libs $(LAB_PACKAGES) 2>/dev/null)

$(B)/obj/tools/lab/%.o: private LOCAL_CPPFLAGS += $(LAB_CPPFLAGS)

$(LAB): private LOCAL_LIBS += $(LAB_LIBS)
$(LAB): $(call objects,tools/lab/main.c) $(LAB_OBJECTS) $(LIB)
	$(link)

.PHONY: lab-left-out
lab-left-out:
	@echo "lorenz-lab was left out: it needs $(LAB_PACKAGES) (tools/scripts/install-deps build)"

PROGRAMS += $(if $(LAB_LIBS),$(LAB),lab-left-out)
