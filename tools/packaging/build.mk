# SPDX-License-Identifier: GPL-2.0-only

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
MANDIR ?= $(DATADIR)/man
UNITDIR ?= $(PREFIX)/lib/systemd/system

# In the environment, no shell gets to interpret a directory's name.
$(foreach name,PREFIX BINDIR LIBDIR INCLUDEDIR DATADIR MANDIR UNITDIR, \
	$(eval install uninstall: export $(name) := $$($(name))))
installer = B='$(B)' VERSION=$(VERSION) SONAME=$(SONAME) LIB_LIBS='$(LIB_LIBS)' \
	tools/packaging/install

# sudo changes PATH, so keep the CUDA compiler that the last "make" chose.
SAME_NVCC = $(if $(filter file,$(origin NVCC)),$(if $(wildcard $(CUDA_CHOICE)), \
	NVCC='$(file <$(CUDA_CHOICE))'))

TARBALL := $(B)/dist/lorenz-$(VERSION).tar.gz

.PHONY: install uninstall install-dkms uninstall-dkms dist deb

install: ## install the programs, the library and the page (PREFIX=/usr/local, DESTDIR=)
	@$(MAKE) all $(SAME_NVCC)
	@$(MAKE) page-if-possible
	@$(installer) install

uninstall: ## remove what "make install" installed
	@$(installer) uninstall

install-dkms: ## put the module's source in /usr/src, for DKMS, and add its initramfs hooks
	@tools/packaging/dkms-source install $(VERSION)

uninstall-dkms: ## remove the module's source and those hooks
	@tools/packaging/dkms-source uninstall $(VERSION)

dist: ## make a source tarball in build/dist
	$(call say,DIST,$(TARBALL)) tools/packaging/make-dist $(TARBALL)

deb: dist ## make Debian packages in build/deb
	$(need) build web deb
	@$(MAKE) $(SODIUM_COPY)/LICENSE
	@SODIUM=$(abspath $(SODIUM_COPY)) tools/packaging/make-deb $(TARBALL) $(B)/deb $(VERSION)
