# SPDX-License-Identifier: GPL-2.0-only OR MIT
#
# Builds liblorenz, static and shared.

LIB := $(B)/lib/liblorenz.a
SONAME := liblorenz.so.0
SHARED_LIB := $(B)/lib/liblorenz.so.$(VERSION)
LIB_LIBS := -lsodium -lm -ldl -lmnl

MACHINE := $(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null)))
BACKENDS_x86_64 := sse2 avx2 avx512
BACKENDS_aarch64 := neon
CORE_SOURCES := $(patsubst %,kmod/cipher/%.c, \
	key mode advance kat generic scalar $(BACKENDS_$(MACHINE)))
LIB_OBJECTS := $(call objects,$(CORE_SOURCES) \
	$(wildcard uhelper/lib/*.c uhelper/lib/gpu/*.c uhelper/lib/kernel/*.c))
ABSENT_ENGINES := $(call objects,uhelper/lib/gpu/absent.c)

# Packing X and Y into one vector would put shuffles in the dependency chain.
$(B)/obj/kmod/cipher/scalar.o: private LOCAL_CFLAGS += -fno-tree-slp-vectorize
$(B)/obj/kmod/cipher/avx2.o: private LOCAL_CFLAGS += -mavx2
$(B)/obj/kmod/cipher/avx512.o: private LOCAL_CFLAGS += -mavx512f -mavx512bw

# A GPU's kernel is made of these, and of the files in its own directory.
GPU_HEADERS := uhelper/lib/gpu/column.h uhelper/lib/gpu/tile.h \
	$(wildcard kmod/cipher/*.h)

# A GPU's kernel becomes a string in $(B)/DRIVER/source.c, and then an object.
EMBED := uhelper/lib/gpu/embed-source
$(B)/obj/%-source.o: $(B)/%/source.c
	$(call say,CC,$<) mkdir -p $(@D) && $(CC) $(ALL_CFLAGS) -c -o $@ $<

# A choice is recorded in a file, so that changing it builds the library again.
.PHONY: engine-choices
record-choice = @mkdir -p $(@D) && echo '$(1)' | cmp -s - $@ || echo '$(1)' >$@

# Each GPU's driver adds to LIB_OBJECTS.
include $(wildcard uhelper/lib/*/build.mk)

$(LIB): $(LIB_OBJECTS)
	$(call say,AR,$@) mkdir -p $(@D) && rm -f $@ && $(AR) rcsD $@ $^

$(SHARED_LIB): private LOCAL_LIBS = $(LIB_LIBS) -shared -Wl,-z,defs \
	-Wl,-soname,$(SONAME) -Wl,--version-script=uhelper/lib/liblorenz.map
$(SHARED_LIB): $(LIB_OBJECTS) uhelper/lib/liblorenz.map
	$(link)
	@ln -sf $(@F) $(@D)/$(SONAME) && ln -sf $(SONAME) $(@D)/liblorenz.so

PROGRAMS += $(LIB) $(SHARED_LIB)
