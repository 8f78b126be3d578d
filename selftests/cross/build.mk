# SPDX-License-Identifier: GPL-2.0-only

SUITES += cross-arm64 $(if $(ALL),cross-s390x cross-module)

suite-cross-arm64:
	$(run-suite) selftests/cross/library.sh arm64 aarch64 neon

# Big-endian.
suite-cross-s390x:
	$(run-suite) selftests/cross/library.sh s390x s390x scalar

suite-cross-module:
	$(run-suite) selftests/cross/module.sh
