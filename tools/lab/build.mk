# SPDX-License-Identifier: GPL-2.0-only

LAB := $(B)/bin/lorenz-lab
LAB_PACKAGES := fftw3 lapacke libRmath libcrypto libexif libjpeg libpng \
	libtiff-4
LAB_OBJECTS := $(call objects,$(wildcard tools/lab/*/*.c tools/lab/*/*/*.c))
LAB_CPPFLAGS = -Itools/lab $(shell $(PKG_CONFIG) --cflags $(LAB_PACKAGES))
# giflib has no pkg-config file.
LAB_LIBS := $(shell $(CC) -E -include gif_lib.h -x c /dev/null >/dev/null 2>&1 && \
	$(PKG_CONFIG) --libs $(LAB_PACKAGES) 2>/dev/null && echo -lgif)

$(B)/obj/tools/lab/%.o: private LOCAL_CPPFLAGS += $(LAB_CPPFLAGS)

$(LAB): private LOCAL_LIBS += $(LAB_LIBS)
$(LAB): $(call objects,tools/lab/main.c) $(LAB_OBJECTS) $(LIB)
	$(link)

.PHONY: lab-left-out
lab-left-out:
	@echo "lorenz-lab was left out: it needs giflib $(LAB_PACKAGES) (tools/scripts/install-deps build)"

PROGRAMS += $(if $(LAB_LIBS),$(LAB),lab-left-out)
