// SPDX-License-Identifier: GPL-2.0-only
/* The stand-in refuses what it should, so that passing it means something. */
#include <cuda.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "ktap.h"
#include "standin/standin.h"

#define WORDS 64
#define SIZE (WORDS * sizeof(uint64_t))
#define HEADER ".version 7.0 .target sm_50"

static CUdeviceptr device;
static uint64_t *pinned;
static CUstream stream;
static CUmodule module;
static CUfunction kernel;
static char jit_log[100];

static void must(CUresult result)
{
	if (result)
		abort();
}

static void set_up(void)
{
	CUcontext context;

	must(cuDevicePrimaryCtxRetain(&context, 0));
	must(cuCtxPushCurrent(context));
	must(cuMemAlloc(&device, SIZE));
	must(cuMemHostAlloc((void **)&pinned, SIZE, 0));
	must(cuStreamCreate(&stream, 0));
	standin_restart();
}

static void start_afresh(void)
{
	must(cuCtxPopCurrent(NULL));
	must(cuDevicePrimaryCtxRelease(0));
	set_up();
}

/* A refusal must also be counted, since the engine's tests rely on the count. */
static void refused(CUresult result, CUresult expected, const char *name)
{
	ktap_test(result == expected && standin_counters().violations == 1,
		  "refuses %s", name);
	standin_restart();
}

/* @body finds the thread's index in %r0, and its own word's address in %rd0. */
static CUresult load(const char *header, const char *body)
{
	CUjit_option options[] = { CU_JIT_ERROR_LOG_BUFFER,
				   CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES };
	void *values[] = { jit_log, (void *)sizeof(jit_log) };
	char text[1024];

	snprintf(text, sizeof(text),
		 "%s .address_size 64 .visible .entry k(.param .u64 p) {\n"
		 ".reg .b64 %%rd<3>; .reg .b32 %%r<2>; .reg .pred %%p<1>;\n"
		 "ld.param.u64 %%rd0, [p]; mov.u32 %%r0, %%tid.x;\n"
		 "mul.wide.u32 %%rd1, %%r0, 8; add.s64 %%rd0, %%rd0, %%rd1;\n"
		 "%s ret; }",
		 header, body);
	return cuModuleLoadDataEx(&module, text, 2, options, values) ?:
		       cuModuleGetFunction(&kernel, module, "k");
}

static CUresult launch(unsigned int blocks, unsigned int threads)
{
	void *params[] = { &device };

	return cuLaunchKernel(kernel, blocks, 1, 1, threads, 1, 1, 0, stream,
			      params, NULL);
}

static CUresult run(const char *body, unsigned int threads)
{
	start_afresh();
	must(load(HEADER, body));
	must(launch(1, threads));
	must(cuMemcpyDtoHAsync(pinned, device, SIZE, stream));
	return cuStreamSynchronize(stream);
}

static void test_bad_ptx(void)
{
	static const char *const bad[][2] = {
		{ "fma.rn.f64 %rd1, %rd1, %rd1, %rd1;", "fma.rn.f64" },
		{ "mul.f64 %rd1, %rd1, %rd1;", "mul.f64" },
		{ "add.f64 %rd1, %rd1, %rd1;", "add.f64" },
		{ "add.rz.f64 %rd1, %rd1, %rd1;", "add.rz.f64" },
		{ "add.sat.s32 %r1, %r1, 1;", "add.sat.s32" },
		{ "ld.local.u64 %rd1, [%rd0];", "ld.local.u64" },
		{ "@%p0 mov.u32 %r1, 1;", "mov.u32" },
		{ ".local .b8 spill[8];", ".local" },
		{ "mov.u32 %r2, 1;", "%r2" },
		{ "mov.u32 %r1, %tid.y;", "%tid.y" },
		{ "mov.u32 %r1, 1x;", "1x" },
		{ "add.s32 %r1, %r1;", ";" },
		{ "ld.param.u64 %rd1, [q];", "q" },
		{ "bra nowhere;", "nowhere" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		CUresult result = load(HEADER, bad[i][0]);

		refused(strstr(jit_log, bad[i][1]) ? result : CUDA_SUCCESS,
			CUDA_ERROR_INVALID_PTX, bad[i][0]);
	}
	refused(load(".version 9.0 .target sm_50", ""),
		CUDA_ERROR_UNSUPPORTED_PTX_VERSION, "newer PTX");
	refused(load(".version 7.0 .target sm_75", ""),
		CUDA_ERROR_NO_BINARY_FOR_GPU, "a newer target");
}

static void test_arithmetic(void)
{
	static const struct {
		const char *body;
		uint64_t result;
	} cases[] = {
		{ "shr.s64 %rd1, -8, 200;", ~0ULL },
		{ "shr.u64 %rd1, -8, 64;", 0 },
		{ "shl.b64 %rd1, 1, 64;", 0 },
		{ "sub.s32 %r1, 0, 1; cvt.u64.u32 %rd1, %r1;", 0xffffffff },
		{ "mov.u32 %r1, -1; cvt.u64.s32 %rd1, %r1;", ~0ULL },
		{ "mul.wide.u32 %rd1, -1, 2;", 0x1fffffffe },
		{ "bfi.b64 %rd1, 0xabc, -1, 56, 12;", 0xbcffffffffffffff },
		{ "setp.lt.s32 %p0, -1, 1; selp.b64 %rd1, 5, 6, %p0;", 5 },
		{ "setp.gt.s64 %p0, -1, -1; selp.b64 %rd1, 5, 6, %p0;", 6 },
		{ "setp.ge.s64 %p0, -1, -1; selp.b64 %rd1, 5, 6, %p0;", 5 },
		{ "setp.lt.u32 %p0, -1, 1; selp.b64 %rd1, 5, 6, %p0;", 6 },
		/* 2^53 + 3 is a tie, and goes to the even neighbour. */
		{ "cvt.rn.f64.s64 %rd1, 9007199254740995;",
		  0x4340000000000002 },
	};
	char body[200];

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		snprintf(body, sizeof(body), "%s st.global.u64 [%%rd0], %%rd1;",
			 cases[i].body);
		ktap_test(!run(body, 1) && pinned[0] == cases[i].result,
			  "computes %s", cases[i].body);
	}
}

static void test_kernels(void)
{
	static const char store[] = "st.global.u64 [%rd0], 1;";
	static const char sum_to_index[] =
		"mov.u64 %rd1, 0; next: setp.eq.s32 %p0, %r0, 0; @%p0 bra done;\n"
		"cvt.u64.u32 %rd2, %r0; add.s64 %rd1, %rd1, %rd2;\n"
		"sub.s32 %r0, %r0, 1; bra next; done: st.global.u64 [%rd0], %rd1;";
	bool passed = !run(sum_to_index, WORDS - 1);

	for (uint64_t i = 0; i < WORDS - 1; i++)
		passed &= pinned[i] == i * (i + 1) / 2;
	ktap_test(passed && pinned[WORDS - 1] == 0xa5a5a5a5a5a5a5a5,
		  "runs threads that part, and no more threads than asked");
	ktap_test(!run(store, WORDS) && !standin_counters().scattered &&
			  !run("st.global.u64 [%rd0+8], 1;", 32) &&
			  standin_counters().scattered == 1,
		  "tells coalesced accesses from others");

	refused(run(store, WORDS + 1), CUDA_ERROR_ILLEGAL_ADDRESS,
		"a store past the end");
	ktap_test(launch(1, 1) == CUDA_ERROR_ILLEGAL_ADDRESS &&
			  cuMemFree(device) == CUDA_ERROR_ILLEGAL_ADDRESS,
		  "repeats a kernel's fault in every later call");
	refused(run("ld.global.u64 %rd1, [%rd0+-8];", 1),
		CUDA_ERROR_ILLEGAL_ADDRESS, "a load before the start");
	refused(run("ld.global.u64 %rd1, [%rd0+4];", 1),
		CUDA_ERROR_MISALIGNED_ADDRESS, "a misaligned load");
	setenv("LORENZ_STANDIN_WATCHDOG", "1", 1);
	refused(run("again: bra again;", 1), CUDA_ERROR_LAUNCH_TIMEOUT,
		"an endless launch");
	unsetenv("LORENZ_STANDIN_WATCHDOG");
	start_afresh();
}

static void test_arguments(void)
{
	uint64_t pageable[WORDS] = { 0 };
	CUdeviceptr other;

	refused(cuMemAlloc(&other, 0), CUDA_ERROR_INVALID_VALUE, "no bytes");
	refused(cuMemcpyHtoDAsync(device + 1, pinned, SIZE, stream),
		CUDA_ERROR_INVALID_VALUE, "a copy past device memory");
	refused(cuMemcpyDtoHAsync(pinned + 1, device, SIZE, stream),
		CUDA_ERROR_INVALID_VALUE, "a copy past pinned memory");
	refused(cuMemcpyHtoDAsync(device, pageable, SIZE, stream),
		CUDA_ERROR_INVALID_VALUE, "a copy from pageable memory");
	refused(cuMemsetD8Async(device, 0, SIZE + 1, stream),
		CUDA_ERROR_INVALID_VALUE, "a memset past the end");

	must(load(HEADER, ""));
	refused(launch(0, 1), CUDA_ERROR_INVALID_VALUE, "an empty grid");
	refused(launch(1, 1025), CUDA_ERROR_INVALID_VALUE, "too large a block");
	refused(cuModuleGetFunction(&kernel, module, "other"),
		CUDA_ERROR_NOT_FOUND, "an unknown kernel");
}

static void test_lifetimes(void)
{
	must(load(HEADER, ""));
	must(launch(1, 1));
	must(cuMemcpyHtoDAsync(device, pinned, SIZE, stream));
	refused(cuMemFree(device), CUDA_ERROR_INVALID_VALUE,
		"freeing device memory in use");
	refused(cuMemFreeHost(pinned), CUDA_ERROR_INVALID_VALUE,
		"freeing pinned memory in use");
	refused(cuModuleUnload(module), CUDA_ERROR_INVALID_VALUE,
		"unloading a module in use");
	must(cuStreamSynchronize(stream));

	must(cuModuleUnload(module));
	refused(launch(1, 1), CUDA_ERROR_INVALID_HANDLE, "an unloaded kernel");
	must(cuMemFree(device));
	refused(cuMemFree(device), CUDA_ERROR_INVALID_VALUE, "a second free");
	must(cuStreamDestroy(stream));
	refused(cuStreamSynchronize(stream), CUDA_ERROR_INVALID_HANDLE,
		"a destroyed stream");
	start_afresh();
}

static void test_deferral(void)
{
	CUstream other;
	CUevent event;
	bool passed;

	must(cuStreamCreate(&other, 0));
	must(cuEventCreate(&event, 0));
	pinned[0] = 1;
	must(cuMemcpyHtoDAsync(device, pinned, 8, stream));
	must(cuMemcpyDtoHAsync(pinned + 1, device, 8, stream));
	must(cuEventRecord(event, stream));
	must(cuMemcpyDtoHAsync(pinned + 2, device, 8, stream));
	memset(pinned, 0, SIZE);
	pinned[0] = 2;

	passed = !cuStreamSynchronize(other) && !pinned[1];
	passed &= !cuEventSynchronize(event) && pinned[1] == 2 && !pinned[2];
	passed &= !cuStreamSynchronize(stream) && pinned[2] == 2;
	ktap_test(passed, "runs work only as far as it is waited for");
}

static void *free_from_thread(void *result)
{
	*(CUresult *)result = cuMemFree(device);
	return NULL;
}

static void test_context(void)
{
	struct standin_state state = standin_state();
	CUresult result = CUDA_SUCCESS;
	pthread_t thread;
	int status = -1;

	if (!pthread_create(&thread, NULL, free_from_thread, &result))
		pthread_join(thread, NULL);
	refused(result, CUDA_ERROR_INVALID_CONTEXT, "a thread with no context");

	if (!fork())
		_exit(cuMemFree(device) != CUDA_ERROR_NOT_INITIALIZED);
	ktap_test(wait(&status) > 0 && !status, "refuses a forked child");

	must(cuCtxPopCurrent(NULL));
	must(cuDevicePrimaryCtxRelease(0));
	ktap_test(state.unwiped_host == 1 && state.unwiped_device == 1 &&
			  standin_counters().freed_unwiped == 2 &&
			  standin_counters().leaked == 5,
		  "counts what is leaked, and what is not wiped");
	refused(cuCtxPopCurrent(NULL), CUDA_ERROR_INVALID_CONTEXT,
		"a second pop");
	refused(cuDevicePrimaryCtxRelease(0), CUDA_ERROR_INVALID_CONTEXT,
		"a second release");
}

int main(void)
{
	CUdevice first;

	setenv("LORENZ_STANDIN_QUIET", "1", 1);
	refused(cuDeviceGet(&first, 0), CUDA_ERROR_NOT_INITIALIZED,
		"a call before cuInit()");
	refused(cuInit(1), CUDA_ERROR_INVALID_VALUE, "flags for cuInit()");
	must(cuInit(0));
	refused(cuDeviceGet(&first, 1), CUDA_ERROR_INVALID_DEVICE,
		"a second device");

	set_up();
	test_bad_ptx();
	test_arithmetic();
	test_kernels();
	test_arguments();
	test_lifetimes();
	test_deferral();
	test_context();
	return ktap_finish();
}
