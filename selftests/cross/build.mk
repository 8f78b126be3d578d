# SPDX-License-Identifier: GPL-2.0-only

SUITES += cross-arm64 $(if $(ALL),cross-s390x cross-module)

suite-cross-arm64: ## the library on arm64, emulated
	$(run-suite) selftests/cross/library.sh arm64 aarch64 neon

suite-cross-s390x: ## the library on a big-endian CPU, emulated
	$(run-suite) selftests/cross/library.sh s390x s390x scalar

suite-cross-module: ## the module builds for arm64
	$(run-suite) selftests/cross/module.sh
