/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The generic netlink protocol between lorenz.ko and its helper.
 * Documentation/netlink.rst describes it in full.
 *
 *	helper				kernel
 *	ATTACH			->
 *				<-	JOB	id, steps, lanes, bytes
 *	READ	id		->
 *				<-	READ	id, offset, data	(repeat)
 *	RESULT	id, offset, data ->					(repeat)
 *	RESULT	id, offset, data, last ->
 *
 * A job's input and its result are byte streams, which messages cut anywhere:
 *
 *	input:  struct lorenz_nl_lane[lanes], then each lane's text, unpadded
 *	result: struct lorenz_nl_state[lanes], then each lane's text, unpadded
 *
 * The helper pulls the input, so with one READ outstanding the default socket
 * buffers are enough for any job. Numbers are in the host's byte order, and
 * 64-bit attributes may be only 4-byte aligned. Commands, attributes and
 * counters are only ever added: ignore unknown ones from the kernel.
 */
#ifndef _UAPI_LORENZ_NETLINK_H
#define _UAPI_LORENZ_NETLINK_H

#include <linux/types.h>

#define LORENZ_NL_FAMILY "lorenz"
#define LORENZ_NL_VERSION 1

/* No message from the kernel is longer, headers included. */
#define LORENZ_NL_MAX_MESSAGE (128 * 1024)

/* One DATA attribute holds at most this; a message may hold several, in order. */
#define LORENZ_NL_MAX_DATA 65528

#define LORENZ_NL_MAX_JOBS 8
#define LORENZ_NL_MAX_JOB_LANES 32768
#define LORENZ_NL_MAX_JOB_BYTES (16 * 1024 * 1024)
#define LORENZ_NL_MAX_LANE_BYTES 4096
#define LORENZ_NL_MAX_TIMEOUT_MS 600000

/* A name has at most so many bytes, with its NUL. */
#define LORENZ_NL_NAME_SIZE 64

/* A word has a coordinate in 52 bits, mu in 2, omega in 2, and the drawn byte. */
struct lorenz_nl_state {
	__u64 word[3];
};

#define LORENZ_NL_LANE_DECRYPT 1

struct lorenz_nl_lane {
	struct lorenz_nl_state state;
	__s64 kick[3];
	__u32 len; /* 1 to LORENZ_NL_MAX_LANE_BYTES */
	__u32 flags;
};

/**
 * enum lorenz_nl_cmd - commands, with their [optional] attributes
 * @LORENZ_CMD_UNSPEC: unused
 * @LORENZ_CMD_STATUS: For anyone. The reply has the settings, BACKEND and
 *	COUNTERS; with a helper attached also ENGINE, MAX_JOBS, MAX_LANES,
 *	MAX_BYTES, JOBS and [STALLED].
 * @LORENZ_CMD_SET: [THRESHOLD] [THRESHOLD16] [TIMEOUT_MS], the settings. Needs
 *	CAP_SYS_ADMIN, or the helper's socket.
 * @LORENZ_CMD_ATTACH: VERSION [ENGINE] [MAX_JOBS] [MAX_LANES] [MAX_BYTES] and
 *	any settings. Makes this socket the helper's. Fails with EPERM without
 *	CAP_SYS_ADMIN, EPROTONOSUPPORT for an unknown version and EBUSY if there
 *	is a helper. A JOB may arrive before the acknowledgment.
 * @LORENZ_CMD_DRAIN: No JOB follows the acknowledgment. Those already announced
 *	may still be finished.
 * @LORENZ_CMD_DETACH: The kernel takes back all jobs, as when the socket is
 *	closed. It sends this itself, with sequence number 0, when it unloads.
 * @LORENZ_CMD_JOB: From the kernel, with sequence number 0: JOB_ID, STEPS,
 *	LANES and BYTES. The time-out starts now.
 * @LORENZ_CMD_READ: JOB_ID. The one reply has JOB_ID, OFFSET and DATA: the next
 *	part of the input. After any error the job is no longer the helper's.
 * @LORENZ_CMD_RESULT: JOB_ID, OFFSET, DATA and, on the part that completes the
 *	result and no other, LAST. Parts come in order, once all input is read.
 *	Anything else, or an invalid state, gives EBADMSG and ends the job.
 * @LORENZ_CMD_FAIL: JOB_ID. Hands a job back, for the kernel to run.
 *
 * DRAIN and all after it give EPERM on any socket but the helper's. A JOB_ID
 * that is unknown, finished or timed out gives ESTALE, and does no harm. After
 * a time-out the helper is stalled: it gets no job until it next sends READ,
 * RESULT or FAIL, even a stale one.
 */
enum lorenz_nl_cmd {
	LORENZ_CMD_UNSPEC,
	LORENZ_CMD_STATUS,
	LORENZ_CMD_SET,
	LORENZ_CMD_ATTACH,
	LORENZ_CMD_DRAIN,
	LORENZ_CMD_DETACH,
	LORENZ_CMD_JOB,
	LORENZ_CMD_READ,
	LORENZ_CMD_RESULT,
	LORENZ_CMD_FAIL,
};

enum lorenz_nl_attr {
	LORENZ_A_UNSPEC,
	LORENZ_A_PAD,
	LORENZ_A_VERSION, /* u32: LORENZ_NL_VERSION */
	LORENZ_A_ENGINE, /* string: what the helper runs jobs on */
	LORENZ_A_MAX_JOBS, /* u32: in flight at once; 4 if absent */
	LORENZ_A_MAX_LANES, /* u32: in a job; the protocol's limit if absent */
	LORENZ_A_MAX_BYTES, /* u32: likewise; at least one full lane */
	LORENZ_A_THRESHOLD, /* u32: fewest lanes to offload, 3000 steps; >= 1 */
	LORENZ_A_THRESHOLD16, /* u32: the same for 16 steps */
	LORENZ_A_TIMEOUT_MS, /* u32: from JOB to the last RESULT; >= 1 */
	LORENZ_A_JOB_ID, /* u64: never reused while the module is loaded */
	LORENZ_A_STEPS, /* u32: Euler steps per byte */
	LORENZ_A_LANES, /* u32 */
	LORENZ_A_BYTES, /* u32: of text, in all lanes together */
	LORENZ_A_OFFSET, /* u32: in the stream, of the message's first DATA */
	LORENZ_A_DATA, /* binary, repeated */
	LORENZ_A_LAST, /* flag */
	LORENZ_A_BACKEND, /* string: the kernel's widest back end */
	LORENZ_A_JOBS, /* u32: in flight now */
	LORENZ_A_STALLED, /* flag */
	LORENZ_A_COUNTERS, /* nest of u64, by enum lorenz_nl_counter */

	__LORENZ_A_COUNT,
	LORENZ_A_MAX = __LORENZ_A_COUNT - 1
};

/* Counters start when the module loads. Lanes per batch are LANES / BATCHES. */
enum lorenz_nl_counter {
	LORENZ_C_UNSPEC,
	LORENZ_C_PAD,
	LORENZ_C_SYNC_REQUESTS, /* run on the caller's thread */
	LORENZ_C_SYNC_BYTES,
	LORENZ_C_BATCH_REQUESTS, /* admitted to the queue */
	LORENZ_C_BACKLOGGED, /* of those, the ones past its depth */
	LORENZ_C_KERNEL_BATCHES, /* run in the kernel, fallen back or not */
	LORENZ_C_KERNEL_LANES,
	LORENZ_C_KERNEL_BYTES,
	LORENZ_C_OFFLOADED_BATCHES, /* jobs whose result was used */
	LORENZ_C_OFFLOADED_LANES,
	LORENZ_C_OFFLOADED_BYTES,
	LORENZ_C_FALLBACK_BATCHES, /* jobs taken back, for any reason */
	LORENZ_C_FALLBACK_LANES,
	LORENZ_C_FALLBACK_BYTES,
	LORENZ_C_TIMEOUTS,
	LORENZ_C_BAD_REPLIES, /* answered with EBADMSG */
	LORENZ_C_STALE_REPLIES, /* answered with ESTALE */
	LORENZ_C_LARGEST_BATCH, /* in lanes */
	LORENZ_C_FPU_SECTIONS,
	LORENZ_C_INTEGER_SECTIONS, /* run in integers, the FPU being unusable */
	LORENZ_C_COPIED_BYTES, /* by the module, to and from jobs */
	LORENZ_C_MESSAGES, /* JOB, READ, its reply, RESULT and FAIL */

	__LORENZ_C_COUNT,
	LORENZ_C_MAX = __LORENZ_C_COUNT - 1
};

/* Initializes an array of their names, as in /sys/module/lorenz/counters. */
#define LORENZ_NL_COUNTER_NAMES                                     \
	{                                                           \
		[LORENZ_C_SYNC_REQUESTS] = "sync_requests",         \
		[LORENZ_C_SYNC_BYTES] = "sync_bytes",               \
		[LORENZ_C_BATCH_REQUESTS] = "batch_requests",       \
		[LORENZ_C_BACKLOGGED] = "backlogged",               \
		[LORENZ_C_KERNEL_BATCHES] = "kernel_batches",       \
		[LORENZ_C_KERNEL_LANES] = "kernel_lanes",           \
		[LORENZ_C_KERNEL_BYTES] = "kernel_bytes",           \
		[LORENZ_C_OFFLOADED_BATCHES] = "offloaded_batches", \
		[LORENZ_C_OFFLOADED_LANES] = "offloaded_lanes",     \
		[LORENZ_C_OFFLOADED_BYTES] = "offloaded_bytes",     \
		[LORENZ_C_FALLBACK_BATCHES] = "fallback_batches",   \
		[LORENZ_C_FALLBACK_LANES] = "fallback_lanes",       \
		[LORENZ_C_FALLBACK_BYTES] = "fallback_bytes",       \
		[LORENZ_C_TIMEOUTS] = "timeouts",                   \
		[LORENZ_C_BAD_REPLIES] = "bad_replies",             \
		[LORENZ_C_STALE_REPLIES] = "stale_replies",         \
		[LORENZ_C_LARGEST_BATCH] = "largest_batch",         \
		[LORENZ_C_FPU_SECTIONS] = "fpu_sections",           \
		[LORENZ_C_INTEGER_SECTIONS] = "integer_sections",   \
		[LORENZ_C_COPIED_BYTES] = "copied_bytes",           \
		[LORENZ_C_MESSAGES] = "messages",                   \
	}

#endif
