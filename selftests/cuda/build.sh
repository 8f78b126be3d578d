#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Usage: build.sh BUILD_DIR [NVCC]
#
# The PTX that ships, and the library with no driver or built without nvcc.
# shellcheck disable=SC2317 # ktap_test calls the functions
. selftests/lib/ktap.sh

build=$1
nvcc=${2:-}
toolkit=${nvcc%/bin/nvcc}
ptx=$build/cuda/lorenz.ptx
probe=selftests/engines/probe
portable=uhelper/lib/cuda/portable-ptx

tmp=$(mktemp -d) || exit 1
trap 'rm -rf "$tmp"' EXIT
export OCL_ICD_VENDORS="$tmp/none"

# Usage: says PATTERN COMMAND...
says() {
	pattern=$1
	shift
	output=$("$@" 2>&1)
	echo "$output"
	echo "$output" | grep -q -- "$pattern"
}

with_driver() {
	LD_LIBRARY_PATH=$1 "$build/$probe" cuda
}

# Usage: falls_back PATTERN COMMAND...
falls_back() {
	pattern=$1
	shift
	says "^cuda fails: .*$pattern" "$@" && says '^auto uses [a-z0-9]*$' "$@"
}

rounds_every_operation() {
	grep -q 'mul\.rn\.f64' "$ptx" &&
		! grep '\.f64' "$ptx" |
		grep -Ev '^\s*(\.reg |mov|(add|sub|mul|cvt)\.rn)\s*\.f64'
}

is_embedded() {
	strings -w "$build/lib/liblorenz.so" | sed -n '/^\.version /,/^}$/p' |
		cmp - "$ptx"
}

refuses_fusing() {
	"$nvcc" -ptx -arch=compute_75 --fmad=true --allow-unsupported-compiler \
		-Iuhelper/lib/cuda/device -Ikmod -o "$tmp/fused.ptx" \
		uhelper/lib/cuda/device/advance.cu &&
		! "$portable" <"$tmp/fused.ptx" >/dev/null &&
		! echo 'mul.f64 %fd1, %fd2, %fd3;' | "$portable"
}

finds_spills() {
	sed 's/^{$/.maxnreg 24\n{/' "$ptx" >"$tmp/tight.ptx"
	says '[1-9][0-9]* bytes spill stores' \
		selftests/cuda/facts.sh "$toolkit/bin/ptxas" "$tmp/tight.ptx"
}

# Usage: broken_driver PATTERN FILE. Puts FILE in place of the driver.
broken_driver() {
	ln -sf "$(realpath "$2")" "$tmp/libcuda.so.1" &&
		falls_back "$1" with_driver "$tmp"
}

fails_while_file_exists() {
	export LORENZ_STANDIN_FAIL=cuLaunchKernel \
		LORENZ_STANDIN_FAIL_WHILE="$tmp/gate" \
		LORENZ_STANDIN_REPORT="$tmp/report"
	standin=$build/selftests/cuda/standin
	says '^cuda uses .*simulation' with_driver "$standin" &&
		grep '^launches=[1-9].* injected=0 violations=0 leaked=0$' "$tmp/report" &&
		touch "$tmp/gate" &&
		says '^cuda fails: cuLaunchKernel' with_driver "$standin"
}

# In a copy of the tree, which must notice the change, and compile little else.
builds_without_nvcc() {
	mkdir "$tmp/tree" && cp -a "$build/obj" "$build/lib" "$build/cuda" \
		"$build/opencl" "$tmp/tree" &&
		says 'CUDA was left out' make B="$tmp/tree" NVCC= HAVE_OPENCL= \
			"$tmp/tree/$probe" &&
		falls_back 'CUDA was left out' "$tmp/tree/$probe" cuda &&
		says 'OpenCL was left out' "$tmp/tree/$probe" opencl
}

ktap_test "without nvcc or OpenCL, the library builds and says so" builds_without_nvcc
if [ -z "$nvcc" ]; then
	ktap_missing "the kernel" "no nvcc"
	ktap_finish
fi

ktap_test "ptxas assembles it for every target, with no spills" \
	selftests/cuda/facts.sh "$toolkit/bin/ptxas" "$ptx"
ktap_test "a spill would be noticed" finds_spills
ktap_test "no operation is fused, or may be" rounds_every_operation
ktap_test "the build refuses a fused kernel" refuses_fusing
ktap_test "the library holds this very PTX" is_embedded
ktap_test "a driver that cannot be loaded" \
	broken_driver 'no NVIDIA driver' selftests/vectors.txt
ktap_test "a driver that lacks functions" \
	broken_driver 'lacks cu' "$build/lib/liblorenz.so"
stub=$(find "$toolkit"/lib*/stubs "$toolkit"/lib/*-linux-gnu/stubs \
	-name libcuda.so 2>/dev/null | head -n 1)
if [ -n "$stub" ]; then
	ktap_test "NVIDIA's stub has every function that we use" \
		broken_driver 'cuInit gave .*stub' "$stub"
else
	ktap_missing "NVIDIA's stub" "it is not in $toolkit"
fi
ktap_test "the stand-in's errors can be switched from outside" \
	fails_while_file_exists
ktap_finish
