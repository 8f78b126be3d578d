# SPDX-License-Identifier: GPL-2.0-only
#
# The unit depends on systemd, not on the kernel, so one kernel is enough: the
# distribution's, for which this machine's compiler builds the mocks.

SUITES += $(if $(ALL),service)

suite-service: cuda-standin ## lorenzd.service under systemd
	@$(MAKE) guest-modules KERNELS=oldest
	@selftests/service/prepare oldest $(B)/selftests/service
	$(run-suite) env KERNELS=oldest tools/vm/each-kernel -- \
		selftests/service/boot.sh $(B)/selftests/service
