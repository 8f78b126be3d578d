#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: run.sh BUILD_DIR HAVE_OPENCL, with the library's own libraries in $LIBS
#
# The engine on PoCL, under Oclgrind, and on a real GPU if there is one.
# shellcheck disable=SC2317 # functions are called through check
. selftests/lib/ktap.sh

build=$1
bin=$build/selftests/engines
lorenz=$build/bin/lorenz
pocl=/etc/OpenCL/vendors/pocl.icd
oclgrind=/usr/lib/oclgrind/liboclgrind-rt-icd.so

tmp=$(mktemp -d) || exit 1
trap 'rm -rf "$tmp"' EXIT

# The number of compute units sets the engine's width, and so the tests' length.
export POCL_CACHE_DIR=$tmp/cache POCL_MAX_PTHREAD_COUNT=2 OCLGRIND_NUM_THREADS=2

# on DRIVER COMMAND... Hiding CUDA may hide NVIDIA's OpenCL too, so only this does.
on() {
	CUDA_VISIBLE_DEVICES='' OCL_ICD_VENDORS=$1 "${@:2}"
}

# says PATTERN DRIVER ENGINE
says() {
	on "$2" "$bin/probe" "$3" | tee "$tmp/said"
	grep -q -e "$1" "$tmp/said"
}

# kept_from_auto DRIVER
kept_from_auto() {
	on "$1" with_node kfd env LORENZ_GPU_THRESHOLD=1 "$bin/probe" opencl:0 | tee "$tmp/said"
	grep '^opencl:0 uses ' "$tmp/said"
	grep '^auto uses [a-z0-9]*$' "$tmp/said"
}

# loads_opencl NODE
loads_opencl() {
	on "$pocl" with_node "$1" env LORENZ_GPU_THRESHOLD=1 LD_DEBUG=files \
		"$bin/probe" cpu &>"$tmp/said"
	grep '^auto uses' "$tmp/said" || exit
	grep -q 'file=libOpenCL' "$tmp/said"
}

loads_only_for_gpus() {
	local node

	fails loads_opencl dri/card0
	for node in dri/renderD129 dxg kfd nvidiactl; do
		loads_opencl "$node"
	done
}

bad_names() {
	local name

	says 'no OpenCL device 1; the last is 0' "$pocl" opencl:1
	for name in opencl: opencl:-1 opencl:0x opencl:4294967296 opencl0; do
		says "unknown engine '$name'" "$tmp/none" "$name"
	done
}

# broken_loader PATTERN FILE
broken_loader() {
	mkdir -p "$tmp/loader"
	ln -sf "$(realpath "$2")" "$tmp/loader/libOpenCL.so.1"
	LD_LIBRARY_PATH=$tmp/loader says "^opencl fails: .*$1" "$tmp/none" opencl
}

command_agrees() {
	head -c 300001 /dev/urandom >"$tmp/plain"
	"$lorenz" keygen -o "$tmp/key"
	on "$pocl" "$lorenz" encrypt -c plorenz16 --key-file "$tmp/key" \
		--engine opencl -o "$tmp/stored" "$tmp/plain"
	"$lorenz" decrypt --key-file "$tmp/key" --engine cpu <"$tmp/stored" |
		cmp - "$tmp/plain"
}

checks_pocl() {
	on "$pocl" "$lorenz" check --engine opencl | tee "$tmp/said"
	grep -A 5 -x opencl:0 "$tmp/said" | grep -c -e 'driver .*PoCL' -e 'verdict *right' \
		-e ' steps .* MB/s; compared 512 lanes .*; threshold ' | grep -x 4
}

# mutant NAME SED_SCRIPT: the answers test, as $tmp/NAME, with the kernel edited.
mutant() {
	sed "$2" "$build/opencl/source.c" >"$tmp/$1.c"
	differ -s "$build/opencl/source.c" "$tmp/$1.c"
	# shellcheck disable=SC2086 # a list of words
	cc -o "$tmp/$1" "$tmp/$1.c" "$build"/obj/selftests/engines/{answers,job}.o \
		"$build"/obj/selftests/lib/{ktap,vector-file}.o \
		"$build/lib/liblorenz.a" $LIBS
}

fusing_is_refused() {
	mutant fused '/FP_CONTRACT OFF/d'
	refuses 'failed the known-answer test' on "$pocl" "$tmp/fused" opencl
}

refusal_is_explained() {
	mutant broken 's/typedef long s64/typedef lung s64/'
	refuses "refused the kernel: .*lung" on "$oclgrind" "$tmp/broken" opencl
}

# under_oclgrind PROGRAM: its findings go to $tmp/findings.
under_oclgrind() {
	rm -f "$tmp/findings"
	OCLGRIND_DATA_RACES=1 OCLGRIND_UNIFORM_WRITES=1 OCLGRIND_CHECK_API=1 \
		OCLGRIND_MAX_ERRORS=5 on "$oclgrind" "$1" opencl 2>"$tmp/findings"
}

is_clean() {
	under_oclgrind "$bin/answers"
	lacks . "$tmp/findings"
}

race_is_seen() {
	mutant racing 's/(0) % LZ_TILE_LANES/(0) % 16/'
	fails under_oclgrind "$tmp/racing"
	grep 'data race' "$tmp/findings"
}

if [ -z "$2" ]; then
	ktap_missing "the opencl engine" "its headers were not found"
	ktap_finish
fi

check "a loader that cannot be loaded" \
	broken_loader 'no OpenCL driver' selftests/vectors.txt
check "a loader that lacks functions" \
	broken_loader 'lacks cl' "$build/lib/liblorenz.so"

if [ -e "$pocl" ]; then
	ktap_nest "answers, on PoCL" on "$pocl" "$bin/answers" opencl selftests/vectors.txt
	ktap_nest "in another program" on "$pocl" "$bin/tenant" opencl
	ktap_nest faults on "$pocl" env POCL_DEVICES="basic pthread" \
		"$build/selftests/opencl/faults"
	if_namespaces check "auto does not take a CPU device" kept_from_auto "$pocl"
	if_namespaces check "auto loads OpenCL only where /dev has a GPU" loads_only_for_gpus
	check "no driver" says 'no OpenCL driver is installed' "$tmp/none" opencl
	POCL_DEVICES=none check "a driver with no device" \
		says 'offers a device .*RUSTICL_ENABLE' "$pocl" opencl
	check "devices by number" bad_names
	check "lorenz check compares and times PoCL" checks_pocl
	check "the command's ciphertext is the CPU's" command_agrees
	if ! grep -qwE 'fma|asimd' /proc/cpuinfo; then
		ktap_skip "a kernel that PoCL fuses is refused" "this CPU cannot fuse"
	elif [ -n "${ALL:-}" ]; then
		check "a kernel that PoCL fuses is refused" fusing_is_refused
	fi
else
	ktap_missing "PoCL" "it is not installed"
fi

if [ -e "$oclgrind" ]; then
	check "Oclgrind finds no race, stray access or misused call" is_clean
	check "it would find a race" race_is_seen
	check "a compiler's refusal is passed on" refusal_is_explained
	if_namespaces check "auto does not take a simulator" kept_from_auto "$oclgrind"
elif grep -qsx VERSION_CODENAME=trixie /etc/os-release; then
	ktap_skip "Oclgrind" "Debian 13 does not have it"
else
	ktap_missing "Oclgrind" "it is not installed"
fi

ktap_nest "real GPUs" selftests/engines/gpus.sh "$build" opencl
ktap_finish
