#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# In a guest of the debug kernel: allocations made under the module's code
# fail, and every request must still give the right bytes.
# shellcheck disable=SC2317 # the tests are called through "check"
. selftests/guest/lib.sh

INJECTORS=(/sys/kernel/debug/{failslab,fail_page_alloc})
PLENTY=1000000000

# configure FILE VALUE
configure() {
	local injector

	for injector in "${INJECTORS[@]}"; do
		echo "$2" >"$injector/$1"
	done
}

# The addresses of a kernel symbol and of the next.
extent_of() {
	awk -v name="$1" 'found { print "0x" found, "0x" $1; exit }
		$3 == name { found = $1 }' /proc/kallsyms
}

# Everything else is built in, so a caller above the kernel's image is ours.
aim_at_module() {
	local start end

	configure verbose 0
	configure ignore-gfp-wait N
	configure stacktrace-depth 32
	configure require-start 0xffffffffa0000000
	configure require-end 0xffffffffff000000
	echo 0 >"${INJECTORS[1]}/min-order"

	# The crypto manager warns when it cannot start a self-test.
	read -r start end < <(extent_of cryptomgr_notify)
	configure reject-start "$start"
	configure reject-end "$end"
}

counter() {
	cat "/sys/module/lorenz/counters/$1"
}

# failing PERCENT COMMAND...: sets "injected" to the number of failures.
failing() {
	configure times "$PLENTY"
	configure probability "$1"
	"${@:2}"
	configure probability 0
	injected=$((2 * PLENTY - $(<"${INJECTORS[0]}/times") - $(<"${INJECTORS[1]}/times")))
}

# encrypts VARIANT DRIVER SIZE: without privilege, for which even opening a
# transform allocates nothing in the module.
encrypts() {
	head -c "$3" plain | setpriv --bounding-set -sys_admin --inh-caps -sys_admin \
		kcapi-enc -q -e -c "$2" --iv "$IV" --keyfd 3 3<key |
		cmp - <(head -c "$3" "$1")
}

# Fails one allocation in each load, a later one each time, until none is left.
# There are hundreds, mostly for sysfs and the drivers, so the steps grow.
load_unwinds() {
	local module nth=0 refused=0

	module=$(modinfo -n lorenz)
	while :; do
		nth=$((nth + 1 + nth / 4))
		configure times "$PLENTY"
		if sh -c 'echo $0 >/proc/self/fail-nth && exec insmod "$1"' "$nth" "$module"; then
			encrypts plorenz16 plorenz16 2048
			rmmod lorenz
		else
			refused=$((refused + 1))
			lacks lorenz /proc/crypto
		fi
		cat "${INJECTORS[@]/%//times}" | grep -vx "$PLENTY" >/dev/null || break
	done
	echo "# $refused loads refused; none failed at allocation $nth" >&4
	[ "$refused" -gt 0 ]
}

every_driver_encrypts() {
	local variant driver

	for variant in lorenz16 plorenz16; do
		for driver in $(drivers_of "$variant"); do
			encrypts "$variant" "$driver" 9000
		done
	done
}

clients_encrypt() {
	local clients=() client

	for client in {,p}lorenz16 plorenz16 plorenz16; do
		encrypts "$client" "$client" 300000 &
		clients+=($!)
	done
	for client in "${clients[@]}"; do
		wait "$client"
	done
}

disk_keeps_data() {
	dd if=/dev/zero of=/dev/mapper/failing bs=1M count=1 oflag=direct
	dd if=plain of=/dev/mapper/failing bs=64K oflag=direct
	dd if=/dev/mapper/failing bs=256K count=4 iflag=direct | cmp - plain
}

# survives PERCENT COMMAND...
survives() {
	failing "$@"
	[ "$injected" -gt 0 ]
}

offloads() {
	local before

	before=$(counter offloaded_batches)
	clients_encrypt
	[ "$(counter offloaded_batches)" -gt "$before" ]
}

if [ -z "${LORENZ_GUEST:-}" ] || [ ! -e "${INJECTORS[0]}/require-start" ]; then
	ktap_missing allocations "needs the kernel of make check-debug"
	ktap_finish
fi
need kcapi-enc cryptsetup lorenz lorenzd

head -c 32 /dev/urandom >key
head -c 1M /dev/urandom >plain
for variant in lorenz16 plorenz16; do
	head -c 300000 plain |
		lorenz encrypt --raw -c $variant --engine cpu --key-file key --iv "$IV" -o $variant
done
aim_at_module

check "a load that fails to allocate leaves nothing behind" load_unwinds 4>&1
modprobe lorenz timeout_ms=3000
check "every driver works with no memory at all" failing 100 every_driver_encrypts

lorenzd --engine cpu --threshold 1 --job-size 1048576 2>log &
daemon=$!
check "lorenzd attaches" wait_until grep -q serving log
truncate -s 2M disk
check "dm-crypt opens" cryptsetup open --type plain -c capi:plorenz16-plain64 \
	--key-file key --key-size 256 disk failing

for percent in 100 30 5; do
	check "with a helper and $percent% failing: AF_ALG" survives $percent clients_encrypt
	check "with a helper and $percent% failing: dm-crypt" survives $percent disk_keeps_data
done
configure probability 0

check "the helper gets work again afterwards" wait_until offloads
cryptsetup close failing
kill $daemon
wait $daemon
check "lorenzd drains" same $? 0
check "the module unloads" rmmod lorenz
check "kmemleak outlived the failures" eval 'echo scan >/sys/kernel/debug/kmemleak'
ktap_finish
