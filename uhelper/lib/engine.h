/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * What an engine implements, and what the library's files share. Arguments are
 * checked before they get to an engine. Each layer calls only those below it:
 *
 *	open.c			engines by name
 *	auto.c			the CPU, or a GPU where it pays
 *	admit.c, policy.c	is an engine right, and is it fast?
 *	stream.c		messages in pieces
 *	cuda/, opencl/		a GPU's driver
 *	gpu/, kernel/, cpu.c	the engines
 *	engine.c		the ways into an open engine
 *	threads.c, cores.c	threads, and how many to use
 */
#ifndef LORENZ_ENGINE_H
#define LORENZ_ENGINE_H

#include <pthread.h>
#include <stdatomic.h>

#include "basics.h"
#include "cipher/backend.h"
#include "cipher/cipher.h"
#include "lorenz.h"

/* These are whole segments of a message, the first of which begins at @iv. */
struct segments {
	const struct lz_key *key;
	const u8 *iv;
	const u8 *src;
	u8 *dst;
	size_t count;
	bool decrypt;
};

/* A stream keeps its key's bytes too, for an engine that schedules its own. */
struct stream_key {
	struct lz_key schedule;
	size_t size;
	u8 bytes[LZ_MAX_KEY_SIZE];
};

/*
 * An engine that cannot hand a state back keeps each message to itself, in a
 * session. A session takes its message in any pieces that are not empty.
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
	/* Without this optional call, segments are run as lanes. */
	lz_segments_fn *run_segments;
	/* If an engine has sessions, streams use nothing else. */
	const struct session_ops *sessions;
	/* Wipes and frees the structure that holds @engine. */
	void (*close)(struct lorenz_engine *engine);
};

#define LZ_DESCRIPTION_SIZE 128

/* This is the first member of each engine's own structure. */
struct lorenz_engine {
	const struct engine_ops *ops;
	char device[LZ_DESCRIPTION_SIZE];
	char driver[LZ_DESCRIPTION_SIZE]; /* a GPU's, with its version */
	atomic_size_t width;
	bool caught; /* it has given wrong bytes */
	struct lz_error evidence; /* how it was caught */
	struct lz_error passed_over; /* why earlier GPUs were not used */

	const char *_Atomic alias; /* if set, shown in place of @device */
	lorenz_log_fn log;
	void *log_context;

	/* lz_engine_init() sets these. */
	pthread_mutex_t lock;
	unsigned int generation;
};

/* A pick says which of a driver's devices to open. GPUs are numbered first. */
struct lz_pick {
	unsigned int index;
	bool gpus_only;
	/* The driver fills in what it can, even if the device does not open. */
	atomic_uint devices, gpus;
	char device[LZ_DESCRIPTION_SIZE], driver[LZ_DESCRIPTION_SIZE];
};

/* This variable says how long a GPU may take beyond its work. */
#define LZ_GRACE_VARIABLE "LORENZ_GPU_GRACE_MS"

typedef int lz_open_fn(struct lorenz_engine **engine, struct lz_pick *pick);

/* Every call of an engine pays for this, so only the sentence itself is copied. */
static inline void lz_error_copy(struct lz_error *to,
				 const struct lz_error *from)
{
	memcpy(to->text, from->text, strlen(from->text) + 1);
}

/*
 * A call that succeeds leaves lorenz_error() alone, though steps within it may
 * have failed. The ways into the library that open, plan or run an engine see to
 * that with this macro, so the code behind them may use lz_fail() freely.
 */
#define lz_keep_error_unless_failed(call)                        \
	({                                                       \
		struct lz_error callers;                         \
		int result;                                      \
		lz_error_copy(&callers, &lz_last_error);         \
		result = (call);                                 \
		if (result >= 0)                                 \
			lz_error_copy(&lz_last_error, &callers); \
		result;                                          \
	})

/* open.c */

/*
 * This is lorenz_engine_open() with finer errors. A wrong known answer gives
 * -EILSEQ in place of -EIO, and a GPU that is there but cannot be used gives
 * -ENXIO in place of -ENODEV.
 */
int lz_engine_open(struct lorenz_engine **engine, const char *name,
		   unsigned int threads);

/* Returns what follows @family in @name: "", or a colon and a choice; or NULL. */
const char *lz_after_family(const char *family, const char *name);

/* auto.c */

/* The engine needs no lz_engine_admit(), since each of its parts passes that. */
int lz_auto_open(struct lorenz_engine **engine, unsigned int threads);

/*
 * Tells an auto engine, before any thread uses it, that @bytes of segments are
 * to come. Returns true if it will give them to a GPU, in pieces of its width.
 */
bool lz_auto_plan(struct lorenz_engine *engine, u64 bytes, u32 steps);

/* admit.c */

/* Runs the known answers on an engine that has been through lz_engine_init(). */
int lz_selftest(struct lorenz_engine *engine);

/* Initialises and tests *@engine. If it fails, it is closed and set to NULL. */
int lz_engine_admit(struct lorenz_engine **engine);

/* Admits a driver's first GPU that works or, if it has no GPU, another device. */
int lz_first_device_open(struct lorenz_engine **engine,
			 lz_open_fn *open_device);

/* Admits CUDA's first GPU that works, or else OpenCL's. -ENODEV means no GPU. */
int lz_any_gpu_open(struct lorenz_engine **engine);

/* policy.c */

/* A rival that wins at no size gets this threshold. */
#define LZ_NEVER UINT32_MAX

/* A contest compares a rival engine with the CPU. Its times are in seconds. */
struct lz_contest {
	struct lorenz_engine *cpu, *rival;
	u32 steps;
	u32 most_lanes; /* a full batch of the rival's */
	double call_toll,
		lane_toll; /* the time that it takes to reach the rival */
	double rival_rate; /* a result: bytes a second in full batches */
};

/* Finds from how many segments in a call the rival clearly wins. */
int lz_measure_threshold(u32 *threshold, struct lz_contest *contest);

/* Finds how long @engine takes over one call of @count segments. */
int lz_time_segments(double *seconds, struct lorenz_engine *engine, u32 count,
		     u32 steps);

/* Returns how long one thread takes to make a lane of a segment. */
double lz_segment_start_seconds(void);

/* The engines: cpu.c, cuda/, opencl/, gpu/ and kernel/ */

/* These fill in ops, device and width. lz_engine_admit() comes next. */
int lz_cpu_open(struct lorenz_engine **engine, const char *backend,
		unsigned int threads);
lz_open_fn lz_cuda_open, lz_opencl_open;
int lz_kernel_open(struct lorenz_engine **engine);

/* Lists the back ends that this CPU can run: the best at 0, NULL past the last. */
const struct lz_backend *lz_usable_backend(unsigned int index);

/* A back end that is short of registers leaves less than this on the stack. */
#define LZ_SPILL_SIZE 2048

/* Estimates how long a cpu engine that is kept full takes over @bytes. */
double lz_cpu_seconds(const struct lorenz_engine *engine, u64 bytes, u32 steps);

/*
 * Returns whether a thread has been left waiting in a GPU's driver. The driver's
 * exit handlers may then wait for it, so a program should end with _exit().
 */
bool lz_gpu_hung(void);

/* engine.c */

void lz_engine_init(struct lorenz_engine *engine);

/* Returns whether @engine was opened by a process of which this one is a fork. */
bool lz_engine_inherited(const struct lorenz_engine *engine);

/* A session takes this lock when it needs the engine to itself. */
void lz_engine_lock(struct lorenz_engine *engine);
void lz_engine_unlock(struct lorenz_engine *engine);

/* These take the lock, and refuse an engine that has given wrong bytes. */
int lz_engine_run_lanes(struct lorenz_engine *engine, struct lz_lane *lanes,
			size_t count, u32 steps);
lz_segments_fn lz_engine_run_segments;

/* This calls the engine's run_lanes, for a caller that already has the lock. */
lz_segments_fn lz_run_segments_as_lanes;

/* Sets the state, kick and direction with which a message begins at @iv. */
void lz_lane_begin(struct lz_lane *lane, const struct lz_key *key,
		   const u8 iv[LZ_IV_SIZE], bool decrypt);

/* Makes lanes of @count segments, from the one at index @first. */
void lz_segment_lanes(struct lz_lane *lanes, const struct segments *segments,
		      size_t first, size_t count);

/* Says what is wrong with a caller's buffers, such as "overlap in part"; or NULL. */
const char *lz_buffers_fault(const void *dst, const void *src, size_t size);

/* Reads a number from @least to @most, which @text must give in digits alone. */
bool lz_parse_number(u32 *value, const char *text, u32 least, u32 most);

/* Reads a positive number from the environment, if the variable is set. */
int lz_read_variable(u32 *value, const char *name);

/* threads.c */

/* Returns a number that is never 0, and is higher in the child of a fork(). */
unsigned int lz_fork_generation(void);

/* Starts a thread that leaves the program's signals to the program. */
int lz_thread_start(pthread_t *thread, size_t stack_size,
		    void *(*run)(void *arg), void *arg);

/* @threads includes the caller. The pool has fewer if the system allows fewer. */
struct lz_pool *lz_pool_new(unsigned int threads);
void lz_pool_free(struct lz_pool *pool);
unsigned int lz_pool_threads(const struct lz_pool *pool);

/*
 * Calls @task here and on up to @helpers other threads, and waits for them.
 * Each call must go on until no work is left: late helpers are not started, and
 * the child of a fork() has none.
 */
void lz_pool_run(struct lz_pool *pool, unsigned int helpers,
		 void (*task)(void *arg), void *arg);

#endif
