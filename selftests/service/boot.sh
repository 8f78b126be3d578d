#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: boot.sh MOCKS, in a guest. Starts a systemd that has lorenzd.service and
# little else, on a machine with two NVIDIA GPUs, no driver loaded and no nodes.
# It runs unit.sh, and exits with that.
set -eu

mocks=$(realpath "$1")
units=/run/units

if [ -z "${LORENZ_GUEST:-}" ] || [ ! -x "$mocks/nvidia-modprobe" ] ||
	[ ! -d "$B/selftests/cuda/standin" ]; then
	. selftests/lib/ktap.sh
	ktap_missing "the unit" "it needs a guest, nvcc and Debian's nvidia-modprobe"
	ktap_finish
fi

# The sandbox hides home directories, where the checkout may be.
mkdir -p $units/lorenzd.service.d /run/modprobe.d /run/mocks
cp "$B/bin/lorenzd" "$mocks/nvidia-modprobe" /usr/bin
cp "$B/selftests/cuda/standin/libcuda.so.1" "$mocks"/*.ko /run/mocks
cp uhelper/daemon/lorenzd.service $units
# Older systemd unescapes the module's name, which turns a dash into a slash.
sed 's/%i/%I/' /lib/systemd/system/modprobe@.service >$units/modprobe@.service

# There is no udev here to make these.
mkdir -p /dev/char
getent group render >/dev/null || echo 'render:x:61000:' >>/etc/group

cat >/run/modprobe.d/mocks.conf <<END
install nvidia insmod /run/mocks/nvidia.ko
install nvidia-uvm modprobe nvidia; insmod /run/mocks/nvidia-uvm.ko
END

# This becomes /proc/driver. As on Debian, the nodes are to be 0660 root:video.
driver=/run/driver/nvidia
mkdir -p $driver/gpus/0000:0{1,2}:00.0
printf 'Device Minor: \t %s\n' 0 >$driver/gpus/0000:01:00.0/information
printf 'Device Minor: \t %s\n' 3 >$driver/gpus/0000:02:00.0/information
printf '%s\n' 'ModifyDeviceFiles: 1' 'DeviceFileUID: 0' 'DeviceFileMode: 432' \
	"DeviceFileGID: $(getent group video | cut -d : -f 3)" >$driver/params

echo '[Unit]' | tee $units/{sysinit,basic}.target >/dev/null
cat >$units/lorenzd.service.d/test.conf <<END
[Service]
Environment=LD_LIBRARY_PATH=/run/mocks
StandardError=append:/run/lorenzd.log
RestartSec=100ms
TimeoutStartSec=infinity
END
cat >$units/test.service <<END
[Unit]
SuccessAction=exit-force
FailureAction=exit-force

[Service]
Environment=VM_SLOWDOWN=$VM_SLOWDOWN "PATH=$PATH" "B=$B"
ExecStart="$PWD/selftests/service/unit.sh"
StandardOutput=file:/run/unit.ktap
END

mount -t cgroup2 cgroup /sys/fs/cgroup
status=0
container=test SYSTEMD_UNIT_PATH=$units SYSTEMD_GENERATOR_PATH=/nonexistent \
	unshare --pid --fork --mount-proc sh -c 'mount --bind /run/driver /proc/driver &&
		exec /lib/systemd/systemd --unit=test.service --log-target=null' ||
	status=$?
cat /run/unit.ktap
exit $status
