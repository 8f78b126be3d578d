# SPDX-License-Identifier: GPL-2.0-only

DAEMON_TESTS := $(B)/selftests/daemon
DAEMON_NATIVE := $(addprefix $(DAEMON_TESTS)/native/,diagnoses messages)
DAEMON_GUEST := $(addprefix $(DAEMON_TESTS)/guest/,engine faults lifecycle rogue \
	suspend)
DAEMON_FAULTY := $(DAEMON_TESTS)/guest/lorenzd-faulty
DAEMON_FUZZER := selftests/daemon/native/fuzz

$(B)/obj/selftests/daemon/%.o: private LOCAL_CPPFLAGS += -Iuhelper

$(DAEMON_NATIVE) $(DAEMON_GUEST): $(call objects,uhelper/daemon/job.c)
$(DAEMON_GUEST): $(call objects,$(addprefix selftests/daemon/guest/, \
	load.c process.c watch.c))

$(DAEMON_FAULTY): private LOCAL_LIBS = $(addprefix -Xlinker --wrap=, \
	lz_engine_run_lanes lorenz_run_lanes clock_gettime socket)
$(DAEMON_FAULTY): $(call objects,selftests/daemon/guest/faulty.c) \
	$(DAEMON_OBJECTS) $(LIB)
	$(link)

# Not all of the library, which is slow to build with the sanitizers.
$(B)/$(DAEMON_FUZZER): private LOCAL_LIBS = -fsanitize=fuzzer -lmnl -lsodium
$(B)/$(DAEMON_FUZZER): $(call objects,$(DAEMON_FUZZER).c uhelper/daemon/job.c \
	kmod/cipher/key.c kmod/cipher/mode.c uhelper/lib/error.c \
	$(patsubst %,uhelper/lib/kernel/%.c,diagnose message netlink))
	$(link)

$(DAEMON_TESTS)/reference/ciphertext: selftests/daemon/guest/reference.sh \
	selftests/model/lorenz_model.py
	$(call say,MODEL,$@) $< $(@D)

# Too long for the model, which other suites compare the cpu engine with.
$(DAEMON_TESTS)/reference/large.ciphertext: $(DAEMON_TESTS)/reference/ciphertext \
	| $(B)/bin/lorenz
	$(call say,GEN,$@) cd $(@D) && seq 1300000 >large && \
	$(abspath $|) encrypt -q --raw -c plorenz16 --engine cpu --key-file key \
		--iv "$$(cat iv)" large >$(@F)

.PHONY: daemon-guest-tests
daemon-guest-tests: $(DAEMON_GUEST) $(DAEMON_FAULTY) $(BENCH_METERS) cuda-standin \
	$(DAEMON_TESTS)/reference/large.ciphertext

TEST_PROGRAMS += $(DAEMON_NATIVE) daemon-guest-tests
SUITES += daemon $(if $(ALL),daemon-fuzz)
GUEST_SUITES += daemon-guest

suite-daemon: $(DAEMON_NATIVE) cuda-standin ## lorenzd without the module
	$(run-suite) selftests/daemon/native/run.sh $(B)

suite-daemon-fuzz: $(DAEMON_NATIVE) ## a fuzzer for netlink messages
	@$(MAKE) -s V=1 B=$(B)/fuzz-daemon CC=clang \
		SANITIZE=fuzzer-no-link,address,undefined \
		$(B)/fuzz-daemon/$(DAEMON_FUZZER)
	$(run-suite) $(DAEMON_FUZZER).sh $(B)/fuzz-daemon/$(DAEMON_FUZZER) \
		$(DAEMON_TESTS)/native/messages $(B)/fuzz-daemon/work

suite-daemon-guest: guest-modules daemon-guest-tests ## lorenzd with the module, and helpers that misbehave
	$(run-guest-suite) --timeout 900 --stock-af-alg -- selftests/daemon/guest/run.sh
