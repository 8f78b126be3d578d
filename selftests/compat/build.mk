# SPDX-License-Identifier: GPL-2.0-only

SUITES += $(if $(ALL),compat)

suite-compat: guest-modules $(LAB) ## earlier releases' files and programs
	@selftests/compat/build-releases
	$(run-suite) selftests/compat/run.sh
