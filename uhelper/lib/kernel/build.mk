# SPDX-License-Identifier: GPL-2.0-only OR MIT

LIB_OBJECTS += $(call objects,$(wildcard uhelper/lib/kernel/*.c))
LIB_LIBS += -lmnl
