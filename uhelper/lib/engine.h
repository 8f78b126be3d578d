/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What an engine implements. Arguments are checked before they get here.
 *
 * Each of the library's layers calls only those below it:
 *
 *	open.c					engines by name
 *	auto.c					the CPU, or a GPU where it pays
 *	find.c					the first GPU that works
 *	selftest.c, policy.c			is an engine right, and is it fast?
 *	stream.c				messages in pieces
 *	cuda/, opencl/				a GPU's driver
 *	gpu/, kernel/, cpu.c			the engines
 *	engine.c				the ways into an open one
 */
#ifndef LORENZ_ENGINE_H
#define LORENZ_ENGINE_H

#include <pthread.h>
#include <stdatomic.h>

#include "basics.h"
#include "fail.h"
#include "lorenz.h"
#include "segments.h"

/* A key both as scheduled and as given, for an engine that schedules its own. */
struct stream_key {
	struct lz_key schedule;
	size_t size;
	u8 bytes[LZ_MAX_KEY_SIZE];
};

/*
 * For an engine that cannot hand a state back, and so keeps each message to
 * itself. A session takes a message in any non-empty pieces.
 */
struct session_ops {
	int (*open)(struct lorenz_engine *engine, void **session,
		    const struct stream_key *key, const u8 iv[LZ_IV_SIZE],
		    bool decrypt);
	int (*update)(void *session, u8 *dst, const u8 *src, size_t len);
	void (*close)(void *session);
};

typedef int lz_segments_fn(struct lorenz_engine *engine,
			   const struct segments *segments);

/*
 * The run_ calls are serialised, unless the engine was inherited. Failures go
 * through lz_fail(). -EILSEQ says that the engine was caught giving wrong bytes,
 * and it is never called again.
 */
struct engine_ops {
	int (*run_lanes)(struct lorenz_engine *engine, struct lz_lane *lanes,
			 size_t count, u32 steps);
	/* Optional: without it, segments are run as lanes. */
	lz_segments_fn *run_segments;
	/* Optional: with it, streams use nothing else. */
	const struct session_ops *sessions;
	/* Wipes and frees the structure that holds @engine. */
	void (*close)(struct lorenz_engine *engine);
};

/*
 * A call that succeeds leaves lorenz_error() alone, though steps within it may
 * have failed. The ways into the library that open, plan or run an engine see to
 * that with this macro, so the code behind them may use lz_fail() freely.
 */
#define lz_keep_error_unless_failed(call)                \
	({                                               \
		struct lz_error callers = lz_last_error; \
		int result = (call);                     \
		if (result >= 0)                         \
			lz_last_error = callers;         \
		result;                                  \
	})

#define LZ_DESCRIPTION_SIZE 128

/* The first member of each engine's own structure. */
struct lorenz_engine {
	const struct engine_ops *ops;
	char device[LZ_DESCRIPTION_SIZE];
	char driver[LZ_DESCRIPTION_SIZE]; /* a GPU's, with its version */
	atomic_size_t width;
	bool caught; /* giving wrong bytes */
	struct lz_error evidence; /* of that */
	struct lz_error
		passed_over; /* which failing GPUs came before it, if any */

	const char *_Atomic alias; /* while set, it stands for the device */
	lorenz_log_fn log;
	void *log_context;

	/* Set by lz_engine_init(). */
	pthread_mutex_t lock;
	unsigned int generation;
};

/* Which of a driver's devices to open. They are numbered with the GPUs first. */
struct lz_pick {
	unsigned int index;
	bool gpus_only;
	/* The driver fills in what it can, even if the device does not open. */
	atomic_uint devices, gpus;
	char device[LZ_DESCRIPTION_SIZE], driver[LZ_DESCRIPTION_SIZE];
};

/* The variable that says how long a GPU may take beyond its work. */
#define LZ_GRACE_VARIABLE "LORENZ_GPU_GRACE_MS"

typedef int lz_open_fn(struct lorenz_engine **engine, struct lz_pick *pick);

/* Each fills in ops, device and width, for lz_engine_admit() to go on from. */
int lz_cpu_open(struct lorenz_engine **engine, const char *backend,
		unsigned int threads);
lz_open_fn lz_cuda_open, lz_opencl_open;
int lz_kernel_open(struct lorenz_engine **engine);

/* Roughly how long a cpu engine that is kept full takes over @bytes. */
double lz_cpu_seconds(const struct lorenz_engine *engine, u64 bytes, u32 steps);

void lz_engine_init(struct lorenz_engine *engine);

/* Runs the known answers on an engine that has been initialised. */
int lz_selftest(struct lorenz_engine *engine);

/* Does both to *@engine; or closes and clears it. */
int lz_engine_admit(struct lorenz_engine **engine);

/* Admits the first of a driver's GPUs that works; with no GPU, of its devices. */
int lz_first_device_open(struct lorenz_engine **engine,
			 lz_open_fn *open_device);

/* The GPU that auto would try: CUDA's, else OpenCL's. -ENODEV if none. */
int lz_any_gpu_open(struct lorenz_engine **engine);

/*
 * Whether a thread has been left waiting in a GPU's driver. The driver's exit
 * handlers may then wait for it, so a program should end with _exit().
 */
bool lz_gpu_hung(void);

/*
 * lorenz_engine_open(), with finer errors: a wrong known answer is -EILSEQ and not
 * -EIO, and a GPU that is there but cannot be reached is -ENXIO and not -ENODEV.
 */
int lz_engine_open(struct lorenz_engine **engine, const char *name,
		   unsigned int threads);

/* Whether @engine was opened by a process of which this one is a fork. */
bool lz_engine_inherited(const struct lorenz_engine *engine);

/* For a session that needs the engine to itself. */
void lz_engine_lock(struct lorenz_engine *engine);
void lz_engine_unlock(struct lorenz_engine *engine);

/* The serialised ways into an open engine. */
int lz_engine_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			size_t count, u32 steps);
lz_segments_fn lz_engine_run_segments;

/* Through the engine's run_lanes, for a caller that is already inside it. */
lz_segments_fn lz_run_segments_as_lanes;

/* What is wrong with a caller's buffers, such as "overlap in part"; or NULL. */
const char *lz_buffers_fault(const void *dst, const void *src, size_t size);

/* Reads a positive number from the environment. Unset, it leaves @value alone. */
int lz_read_variable(u32 *value, const char *name);

#endif
