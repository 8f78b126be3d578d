# SPDX-License-Identifier: GPL-2.0-only
#
# Each directory's build.mk adds its rules, and adds to
#
#   PROGRAMS       what "make" builds
#   TEST_PROGRAMS  what the suites need besides
#   SUITES         the suites that "make check" runs
#
# A suite is a rule named suite-NAME, which depends on what it runs and calls
# $(run-suite). A "## text" comment after a target is its line in "make help".

VERSION := $(shell sed -n 's/^PACKAGE_VERSION="\(.*\)"/\1/p' dkms.conf)
B ?= build
JOBS ?= $(shell nproc)

# How much "make check" runs: a sample of every part, ALL of it, or FULL.
ALL := $(or $(ALL),$(FULL))
export ALL FULL

CFLAGS ?= -O2 -g
COMPILE = $(CC)
PKG_CONFIG ?= pkg-config
WARNINGS := -Wall -Wextra -Wshadow -Wformat=2 -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wno-unused-parameter \
	-Wno-missing-field-initializers $(if $(WERROR),-Werror)
SANITIZERS := $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all)

# The ciphertext depends on -ffp-contract=off, so that comes after the user's flags.
ALL_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DLORENZ_VERSION='"$(VERSION)"' -Iuhelper/lib -Ikmod -Iselftests/lib \
	$(LOCAL_CPPFLAGS) $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -pthread -fPIC -fno-strict-aliasing $(WARNINGS) \
	$(SANITIZERS) $(CFLAGS) -ffp-contract=off $(LOCAL_CFLAGS)

# Set LOCAL_CPPFLAGS, LOCAL_CFLAGS and LOCAL_LIBS on a target, as "private".
objects = $(patsubst %.c,$(B)/obj/%.o,$(1))
say = $(if $(V),,@printf '  %-7s %s\n' '$(1)' '$(2)';)
link = $(call say,LD,$@) mkdir -p $(@D) && \
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) \
	$(LOCAL_LIBS) $(if $(filter $(LIB),$^),$(LIB_LIBS))

# A suite's recipe is $(run-suite), and then a command that prints KTAP.
run-suite = @tools/scripts/run-suite $(B)/results/$(@:suite-%=%).ktap
need = @tools/scripts/install-deps

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
MAKEFLAGS += --no-print-directory --no-builtin-rules

include uhelper/lib/build.mk
include $(wildcard uhelper/daemon/build.mk tools/*/build.mk selftests/*/build.mk)

$(B)/obj/%.o: %.c dkms.conf
	$(call say,CC,$<) mkdir -p $(@D) && \
	$(COMPILE) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

-include $(shell find $(B)/obj -name '*.d' 2>/dev/null)

# Prints NAME, a tab and the text, for each rule with a line of help.
help-lines = sed -n 's/^\([a-z0-9-]*\):.*\#\# \(.*\)/\1\t\2/p' \
	$(filter-out %.d,$(MAKEFILE_LIST)) | sort
EVERY_SUITE := $(shell $(help-lines) | sed -n 's/^suite-\([^\t]*\).*/\1/p')
CHOSEN_SUITES = $(or $(ONLY),$(SUITES))

.PHONY: all deps test-programs check clean help $(EVERY_SUITE:%=suite-%)

$(EVERY_SUITE:%=suite-%): $(filter-out $(LAB) lab-left-out,$(PROGRAMS))

all: $(PROGRAMS) ## build the library and the programs

deps: ## install the packages that "make" needs
	$(need) build

test-programs: $(PROGRAMS) $(TEST_PROGRAMS)

check: ## test every part; ALL=1 runs more cases, FULL=1 the slowest too (or ONLY="suite ...")
	$(foreach name,$(filter-out $(EVERY_SUITE),$(CHOSEN_SUITES)), \
		$(error There is no suite "$(name)": see "make help"))
	$(need) $(CHOSEN_SUITES:%=test.%) $(if $(HAVE_CUDA),nvcc) \
		$(if $(filter $(BOOTING_SUITES),$(CHOSEN_SUITES)),guest)
	@rm -rf $(B)/results
	@$(if $(ONLY),,$(MAKE) -j$(JOBS) test-programs)
	@$(MAKE) -j$(JOBS) $(CHOSEN_SUITES:%=suite-%)
	@tools/scripts/tally $(B)/results/*.ktap

clean: ## remove everything built or downloaded
	rm -rf $(B)

help: ## list these targets, and the suites
	@$(help-lines) | awk -F '\t' -v usual=' $(SUITES) ' ' \
		!sub(/^suite-/, "", $$1) { printf "  make %-16s %s\n", $$1, $$2; next } \
		{ suites = suites sprintf("  %s %-19s %s\n", \
			index(usual, " " $$1 " ") ? "*" : " ", $$1, $$2) } \
		END { printf "\nThe suites. \"make check$(if $(ALL), ALL=1)\" runs those with a *," \
			" and ONLY= names any:\n%s", suites }'
