/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/*
 * liblorenz: the Lorenz-attractor cipher. It is a research cipher with no
 * security proof, and it does not detect tampering.
 *
 * Functions that return int give 0 or a negative errno value, and
 * lorenz_error() then has the reason. -EILSEQ means that a GPU was caught giving
 * wrong bytes: discard all that the engine has ever given, and close it.
 *
 * Threads may share an engine, which runs their calls in turn, but not a stream.
 * After fork() the child may close an inherited engine, or use it on the CPU
 * alone: no GPU survives a fork.
 */
#ifndef LORENZ_H
#define LORENZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LORENZ_MIN_KEY_SIZE 1
#define LORENZ_MAX_KEY_SIZE 128
#define LORENZ_IV_SIZE 32
#define LORENZ_SEGMENT_SIZE 512
#define LORENZ_MIN_STEPS 8
#define LORENZ_MAX_STEPS 1000000
#define LORENZ_MAX_THREADS 1024
#define LORENZ_NAME_SIZE 16

const char *lorenz_version(void);

/* Returns why this thread's last failed call failed, and any cure. */
const char *lorenz_error(void);

struct lorenz_variant {
	uint32_t steps;
	bool segmented;
};

/* Takes "lorenz" and "plorenz", alone (3000 steps) or with a step count. */
int lorenz_variant_parse(struct lorenz_variant *variant, const char *name);
void lorenz_variant_name(const struct lorenz_variant *variant,
			 char name[LORENZ_NAME_SIZE]);

struct lorenz_engine;

/*
 * Opens an engine, once it has passed a known-answer test. @name is
 *
 *	"cpu"		the best back end, on @threads threads (0: all cores)
 *	"cpu:NAME"	a given one: generic, scalar, sse2, avx2, avx512, neon
 *	"cuda"		the first NVIDIA GPU that works
 *	"opencl"	likewise for OpenCL; with no GPU, another kind of device
 *	"cuda:N"	the Nth device, from 0
 *	"opencl:N"	likewise, of those with doubles, GPUs before others
 *	"kernel"	the module, over AF_ALG; its four variants only
 *	"auto"		the CPU; and for much work a GPU, if it measures faster
 */
int lorenz_engine_open(struct lorenz_engine **engine, const char *name,
		       unsigned int threads);
void lorenz_engine_close(struct lorenz_engine *engine);

/* Returns the name of the back end, GPU or kernel driver that does the work. */
const char *lorenz_engine_device(const struct lorenz_engine *engine);

/* Returns how many lanes keep the engine busy. For "auto" that may change. */
size_t lorenz_engine_width(const struct lorenz_engine *engine);

/*
 * Has @log told of trouble that fails no call: that the GPU of "auto" stopped,
 * and the CPU took over; or that a failing GPU was passed over for another. It is
 * called from within a call on the engine, this one included, and must not use
 * the engine. The library itself prints nothing.
 */
typedef void (*lorenz_log_fn)(void *context, const char *message);
void lorenz_engine_set_log(struct lorenz_engine *engine, lorenz_log_fn log,
			   void *context);

/*
 * Lists the back ends that this CPU can run: the best at 0, NULL past the last.
 */
const char *lorenz_cpu_backend(unsigned int index);

enum lorenz_direction {
	LORENZ_ENCRYPT,
	LORENZ_DECRYPT,
};

/* A stream is one message in progress. Free it before its engine. */
struct lorenz_stream;

/* Begins a message. @name is a variant's, such as "plorenz16". */
int lorenz_stream_new(struct lorenz_stream **stream,
		      struct lorenz_engine *engine, const char *name,
		      enum lorenz_direction direction, const void *key,
		      size_t key_size, const uint8_t iv[LORENZ_IV_SIZE]);

/*
 * Processes the next @size bytes. Any split of a message gives the same bytes.
 * @dst is @src or does not overlap it; -EINVAL says otherwise, before any work.
 * After another failure @dst is undefined, and the stream refuses work until it
 * is reset.
 */
int lorenz_stream_update(struct lorenz_stream *stream, void *dst,
			 const void *src, size_t size);

/*
 * Gives the IV that the kernel would write back after the bytes so far. AF_ALG
 * does not return it, so the kernel engine gives -EOPNOTSUPP for sequential
 * variants.
 */
int lorenz_stream_iv(const struct lorenz_stream *stream,
		     uint8_t iv[LORENZ_IV_SIZE]);

/* Begins another message under the same key; with a NULL @iv, updates fail. */
void lorenz_stream_reset(struct lorenz_stream *stream,
			 const uint8_t iv[LORENZ_IV_SIZE]);

/* Wipes the key and the state. */
void lorenz_stream_free(struct lorenz_stream *stream);

/*
 * A lane is an independent run of bytes. @state and @kick are secret, as keys
 * are.
 */
struct lorenz_lane {
	uint64_t state[3];
	int64_t kick[3];
	const uint8_t *src;
	uint8_t *dst;
	size_t len;
	bool decrypt;
};

/*
 * Sets the state, kick and direction with which a message under the stream's
 * key would begin at @iv; in a segmented variant, its first segment. The stream
 * is unchanged, and the caller sets @src, @dst and @len. A NULL @stream or @iv
 * gives an invalid state.
 */
void lorenz_lane_init(struct lorenz_lane *lane,
		      const struct lorenz_stream *stream,
		      const uint8_t iv[LORENZ_IV_SIZE]);

/*
 * Runs lanes of any keys, directions and lengths to their ends: each is left
 * with its last state, @src and @dst past its bytes and @len 0. A lane does not
 * start new segments, so give it at most one of a segmented variant. No lane's
 * output may overlap another's buffers.
 *
 * -EINVAL, for an invalid state, kick, pair of buffers or step count, comes
 * before any work. After another failure the lanes and their output are
 * undefined. The kernel engine cannot return states: it leaves invalid ones, so
 * its lanes cannot be continued.
 */
int lorenz_run_lanes(struct lorenz_engine *engine, struct lorenz_lane *lanes,
		     size_t count, uint32_t steps);

#ifdef __cplusplus
}
#endif

#endif
