# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
#
# The command that starts a guest: QEMU, or User-Mode Linux. It is left in
# $machine, is made from the options of "run", and is to be run in $work. There,
# exports/ has a link to each directory that the guest mounts, and disks/ to each
# image, so that no path of the user's has to be spelt inside an option.
# shellcheck disable=SC2154

# have_kvm ARCH
have_kvm() {
	[ -z "${NO_KVM:-}" ] && [ "$1" = "$HOST_ARCH" ] && [ -w /dev/kvm ] || return
	# Some clouds offer a /dev/kvm without the hardware, for special kernels only.
	[ "$1" != amd64 ] || grep -qwE 'vmx|svm' /proc/cpuinfo
}

qemu_amd64() {
	parameters+=' console=ttyS0 no_timer_check tsc=reliable'
	# Emulated "fast strings" would clear and copy memory a byte at a time,
	# and a fifth level of page tables makes each walk longer.
	have_kvm amd64 || cpu+=,erms=off,fsrm=off,la57=off
}

qemu_arm64() {
	parameters+=' console=ttyAMA0'
	machine+=(-machine 'virt,gic-version=max')
	# Emulated, signing each return address takes longer than all the rest.
	have_kvm arm64 || [ "$cpu" != max ] || cpu+=,pauth=off
}

# qemu_processor ARCH: adds to the caller's $machine, $cpu and $parameters.
qemu_processor() {
	local threads=single

	"qemu_$1"
	! have_kvm "$1" || machine+=(-accel kvm)
	# If each has its own thread, emulated processors spin for one another when the host is
	# busy, and may run stale code after the kernel patches itself ("Oops: int3").
	[ -z "${VM_PARALLEL:-}" ] || threads=multi
	machine+=(-accel "tcg,thread=$threads")
}

qemu_devices() {
	local link options node

	for link in "$work"/exports/*; do
		options=mount_tag=${link##*/},security_model=none,multidevs=remap
		[ "${link##*/}" != host ] || options+=,readonly=on
		machine+=(-virtfs "local,path=exports/${link##*/},$options")
	done
	for link in "$work"/disks/*; do
		machine+=(-drive "file=disks/${link##*/},format=raw,if=virtio,cache=unsafe")
	done
	for ((node = 0; nodes > 1 && node < nodes; node++)); do
		machine+=(-object "memory-backend-ram,id=ram$node,size=$((memory / nodes))M"
			-numa "node,memdev=ram$node,cpus=$node")
	done
	[ -z "$interactive" ] || machine+=(-chardev 'stdio,id=terminal,signal=off'
		-device virtio-serial-pci -device 'virtconsole,chardev=terminal')
}

qemu_machine() {
	[[ $arch =~ ^(amd64|arm64)$ ]] || die "guests are x86-64 or arm64; try KVER=newest-amd64"
	machine=("qemu-system-$(machine_of "$arch")")
	command -v "${machine[0]}" >/dev/null ||
		die "${machine[0]} is missing: run tools/scripts/install-deps vm test.cross"
	qemu_processor "$arch"
	qemu_devices

	# Tracing and the keys for signed modules take a sixth of the boot.
	[ -n "$interactive" ] || parameters+=" initcall_blacklist=$(printf %s, tracer_init_tracefs \
		trace_eval_init ftrace_check_for_weak_functions)load_system_certificate_list"
	machine+=(-nodefaults -no-user-config -display none -no-reboot -cpu "$cpu" -m "$memory"
		-smp "$smp,sockets=$nodes" -kernel "$root/kernel" -initrd initramfs
		-append "$parameters$appended" -serial file:/dev/fd/3)
}

user_mode_machine() {
	local link words

	[ "$cpu" = max ] || die "User-Mode Linux runs on this machine's CPU, and takes no --cpu"
	read -ra words <<<"$parameters$appended"
	# With seccomp, where the host allows it, system calls cost less than with ptrace.
	machine=("$root/kernel" "mem=${memory}M" initrd=initramfs seccomp=auto noreboot
		uml_dir=. con=null 'con0=null,fd:3' "${words[@]}")
	# The guest's memory is a file, and a container's /dev/shm may have only 64 MiB.
	[ "$(df --output=avail -BM /dev/shm | tr -dc 0-9)" -gt "$memory" ] ||
		machine=(env "TMPDIR=$work" "${machine[@]}")
	for link in "$work"/disks/*; do
		machine+=("ubd$((10#${link##*/}))=disks/${link##*/}")
	done
	[ -z "$interactive" ] || machine+=('con1=fd:0,fd:4')
}

# Runs a command that starts the machine. Its console goes to file descriptor 3.
in_work() {
	exec 3>>"$work/console"
	if is_user_mode "$release"; then
		# User-Mode Linux leaves its terminal non-blocking, so open it anew.
		exec 4>&1
		[[ -z $interactive || ! -t 0 || ! -w /dev/stdin ]] || exec <>/dev/stdin 4>&0
		# Its start-up messages would otherwise mix with the job's output.
		exec >&3 2>&3
	fi
	exec env -C "$work" "$@"
}
