# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The machine that QEMU is asked for, by architecture. Each function adds to the
# caller's $qemu, $cpu and $parameters.
# shellcheck disable=SC2154

# have_kvm ARCH
have_kvm() {
	[ -z "${NO_KVM:-}" ] && [ "$1" = "$HOST_ARCH" ] && [ -w /dev/kvm ] || return
	# Some clouds offer a /dev/kvm without the hardware, for special kernels only.
	[ "$1" != amd64 ] || grep -qwE 'vmx|svm' /proc/cpuinfo
}

machine_amd64() {
	parameters+=' console=ttyS0 no_timer_check tsc=reliable'
	# Emulated "fast strings" would clear and copy memory a byte at a time,
	# and a fifth level of page tables makes each walk longer.
	have_kvm amd64 || cpu+=,erms=off,fsrm=off,la57=off
}

machine_arm64() {
	parameters+=' console=ttyAMA0'
	qemu+=(-machine 'virt,gic-version=max')
	# Emulated, signing each return address takes longer than all the rest.
	have_kvm arm64 || [ "$cpu" != max ] || cpu+=,pauth=off
}

# choose_machine ARCH
choose_machine() {
	local threads=single

	"machine_$1"
	! have_kvm "$1" || qemu+=(-accel kvm)
	# On a thread each, emulated processors spin for one another when the host is
	# busy, and may run stale code after the kernel patches itself ("Oops: int3").
	[ -z "${VM_PARALLEL:-}" ] || threads=multi
	qemu+=(-accel "tcg,thread=$threads")
}
