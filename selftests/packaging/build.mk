# SPDX-License-Identifier: GPL-2.0-only

SUITES += install dist dkms

suite-install: $(PROGRAMS) page-if-possible ## make install and uninstall
	$(run-suite) selftests/packaging/install.sh

suite-dist: ## the source tarball builds
	$(run-suite) selftests/packaging/dist.sh

suite-dkms: ## DKMS, signing and the initramfs hooks
	$(run-suite) selftests/packaging/dkms.sh

.PHONY: check-install check-boot

# This suite is too slow for every run. ONLY=deb and check-install run it.
suite-deb: deb ## the Debian packages, and lintian
	$(need) lintian
	$(run-suite) selftests/packaging/deb.sh

check-install: ## as root, follow the README on a fresh machine, and boot it (DEBIAN=trixie)
	$(need) debootstrap vm
	@ONLY='$(ONLY)' selftests/packaging/fresh-machine.sh

check-boot: ## as root, boot from an encrypted root, before and after a kernel upgrade
	$(need) debootstrap deb module vm
	@selftests/packaging/encrypted-root.sh
