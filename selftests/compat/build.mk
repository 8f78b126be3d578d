# SPDX-License-Identifier: GPL-2.0-only

# Version 0.1.0, whose files and programs must keep working.
COMPAT_COMMIT := 3ea57528dfa7c540e7c6f126d83db14f80f8876e
COMPAT_DIR := $(B)/compat

SUITES += $(if $(ALL),compat)

suite-compat: guest-modules ## earlier releases' files and programs
	@selftests/compat/build-release $(COMPAT_COMMIT) $(COMPAT_DIR)
	$(run-suite) selftests/compat/run.sh $(COMPAT_DIR)
