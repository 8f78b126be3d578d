# SPDX-License-Identifier: GPL-2.0-only
#
# The layers, each calling only those below it:
#
#   main.c      the process: its standard streams and its signals
#   commands/   the command line, and what each command does
#   check/      trying each engine against the CPU
#   stream/     a message through the cipher, on several threads
#   io/         files, pipes and the terminal
#   secret/     passwords and key files, and their other forms
#   format/     the container and its armor, in memory alone

CLI := $(B)/bin/lorenz
CLI_SOURCES := $(wildcard tools/cli/*.c tools/cli/*/*.c)
CLI_LIBS := -lutf8proc

$(B)/obj/tools/cli/%.o: private LOCAL_CPPFLAGS += -Itools/cli

$(CLI): private LOCAL_LIBS = $(CLI_LIBS)
$(CLI): $(call objects,$(CLI_SOURCES)) $(LIB)
	$(link)

PROGRAMS += $(CLI)
