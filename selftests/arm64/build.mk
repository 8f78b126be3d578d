# SPDX-License-Identifier: GPL-2.0-only

# ARM64_KERNELS=oldest-arm64 runs the suite on the oldest kernel, not the newest.
SUITES += $(if $(ALL),arm64)
suite-arm64: short-pass-references ## the module in an arm64 guest
	$(run-suite) selftests/arm64/run.sh $(or $(ARM64_KERNELS),newest-arm64)
