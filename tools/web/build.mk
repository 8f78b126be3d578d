# SPDX-License-Identifier: GPL-2.0-only
#
# The page is not among the PROGRAMS: it needs a second compiler and a download.
# SODIUM=DIR names libsodium's source, in place of that download.

WEB := $(B)/web
PAGE := $(WEB)/index.html
WASM_CC ?= clang
WASI_LICENCE ?= /usr/share/doc/wasi-libc/copyright

WASM_FLAGS := --target=wasm32-wasi -O2 -msimd128 -fvisibility=hidden
SODIUM_COPY := $(WEB)/libsodium
SODIUM_HEADERS := $(SODIUM_COPY)/src/libsodium/include
WASM_CPPFLAGS := -D_GNU_SOURCE -DSODIUM_STATIC -isystem $(SODIUM_HEADERS)

# These are libsodium's portable sources for what the core and the container
# use. host.c supplies the rest.
SODIUM_SOURCES := sodium/{codecs,utils}.c crypto_verify/*/verify.c \
	crypto_hash/sha256/cp/*.c crypto_shorthash/siphash24/ref/*siphash24_ref.c \
	crypto_generichash/blake2b/ref/{*-ref,generichash_blake2b}.c \
	crypto_onetimeauth/poly1305/{,donna/}*.c \
	crypto_pwhash/{,argon2/}*.c

WASM_SOURCES := $(wildcard tools/web/wasm/*.c tools/cli/format/*.c) \
	$(patsubst %,kmod/cipher/%.c,key mode advance kat scalar) \
	uhelper/lib/variant.c uhelper/lib/error.c
WASM_OBJECTS := $(patsubst %.c,$(B)/obj/wasm/%.o,$(WASM_SOURCES))

# libsodium is copied, so that "sudo make install" needs neither $CACHE nor
# $SODIUM.
$(SODIUM_COPY)/LICENSE:
	@source=$(or $(SODIUM),$$(tools/web/fetch-sodium)) && \
	rm -rf $(@D) && mkdir -p $(@D) && cp -r "$$source/src" $(@D) && \
	sed 's/@[A-Z_]*DEF@//; s/@[A-Z_]*@/0/' $(SODIUM_HEADERS)/sodium/version.h.in \
		>$(SODIUM_HEADERS)/sodium/version.h && \
	cp "$$source/LICENSE" $@

$(WEB)/sodium.o: private SHELL = bash
$(WEB)/sodium.o: $(SODIUM_COPY)/LICENSE
	$(call say,WASM,libsodium) $(WASM_CC) $(WASM_FLAGS) $(WASM_CPPFLAGS) -w \
		-I$(SODIUM_HEADERS)/sodium -DCONFIGURED -DNATIVE_LITTLE_ENDIAN \
		-D_WASI_EMULATED_SIGNAL -DHAVE_EXPLICIT_BZERO \
		-nostdlib -Wl,--relocatable -o $@ \
		$(addprefix $(SODIUM_COPY)/src/libsodium/,$(SODIUM_SOURCES))

# The user's CFLAGS are left out, as they are for the native compiler. For why
# there is no SLP, see scalar.o in uhelper/lib/build.mk.
$(B)/obj/wasm/%.o: %.c | $(SODIUM_COPY)/LICENSE
	$(call say,WASM,$<) mkdir -p $(@D) && \
	$(WASM_CC) $(WASM_FLAGS) $(WASM_CPPFLAGS) -Iuhelper/lib -Ikmod -Itools/cli \
		-std=gnu11 -fno-strict-aliasing -ffp-contract=off \
		-fno-slp-vectorize $(WARNINGS) -Wno-missing-prototypes -MMD -MP -c -o $@ $<

# Only "make lint" asks for native objects.
$(B)/obj/tools/web/%.o: private LOCAL_CFLAGS += -Itools/cli \
	-Wno-unknown-attributes -Wno-missing-prototypes

# The stack comes first, so that an overflow traps. With -O2, clang would also
# run wasm-opt wherever that happens to be installed.
$(WEB)/lorenz.wasm: $(WASM_OBJECTS) $(WEB)/sodium.o
	$(call say,LD,$@) $(WASM_CC) $(filter-out -O%,$(WASM_FLAGS)) -nostartfiles -o $@ $^ \
		-Wl,--no-entry,--export-dynamic,--strip-all \
		-Wl,--stack-first,-z,stack-size=262144

$(WEB)/page.js: $(wildcard tools/web/page/*.js)
$(WEB)/worker.js: $(wildcard tools/web/worker/*.js) $(WEB)/lorenz.wasm
$(WEB)/page.js $(WEB)/worker.js: $(WEB)/%.js:
	$(call say,BUNDLE,$@) NODE_PATH=$(abspath $(WEB)) esbuild tools/web/$*/main.js \
		--bundle --target=es2020 --loader:.wasm=binary --minify-whitespace \
		--log-level=warning --outfile=$@

$(PAGE): $(WEB)/page.js $(WEB)/worker.js tools/web/assemble.py \
		tools/web/page/index.html tools/web/page/style.css LICENSE dkms.conf
	$(call say,PAGE,$@) python3 tools/web/assemble.py $(VERSION) \
		$(WEB)/page.js $(WEB)/worker.js lorenz=LICENSE \
		libsodium=$(SODIUM_COPY)/LICENSE wasi-libc=$(WASI_LICENCE) >$@

# Prints why the page cannot be built here, or nothing.
page-obstacle = \
	if ! { command -v esbuild && command -v python3 && echo 'int main(){}' | \
		$(WASM_CC) $(WASM_FLAGS) -x c -o /dev/null -; } >/dev/null 2>&1; then \
		echo 'its compilers are not installed'; \
	elif ! CACHE=$${CACHE:-$(WEB)/cache} timeout --foreground 120 \
		$(MAKE) $(SODIUM_COPY)/LICENSE >/dev/null 2>&1; then \
		echo "libsodium's source could not be fetched"; \
	fi

.PHONY: web page page-if-possible

page: $(PAGE)

# "make install" uses this. Under sudo, it leaves the files to the tree's owner.
page-if-possible:
	@+why=$$($(page-obstacle)); \
	if [ -z "$$why" ]; then $(MAKE) $(PAGE); else \
		echo "  NOTE    the web page was not built: $$why; see \"make web\""; fi
	@[ -z "$${SUDO_UID:-}" ] || chown -fhR --reference=$(B) $(WEB) $(B)/obj/wasm || true

web: ## build the cipher's web page, build/web/index.html
	$(need) web
	@$(MAKE) -j$(JOBS) $(PAGE)
