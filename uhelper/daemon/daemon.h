/* SPDX-License-Identifier: GPL-2.0-only */
/* What the daemon's files share, from the top layer down. Jobs are in job.h. */
#ifndef LORENZD_DAEMON_H
#define LORENZD_DAEMON_H

#include "kernel/kernel.h"

/* options.c */

enum exit_status {
	STATUS_OK,
	STATUS_FAILURE,
	STATUS_USAGE,
	STATUS_NO_ENGINE,
	STATUS_MISMATCH,
};

struct options {
	const char *engine;
	u32 threads; /* 0: one for each core */
	u32 threshold, threshold16; /* 0: not measured yet */
	u32 timeout_ms; /* 0: as the module has it */
	u32 jobs;
	u32 job_bytes; /* 0: not measured yet */
	bool supervised;
};

static inline u32 options_job_lanes(const struct options *options)
{
	return options->job_bytes / LZ_SEGMENT_SIZE;
}

/* Exits after --help, --version or a mistake. */
void options_parse(struct options *options, int argc, char **argv);

/* serve.c */

enum outcome {
	SERVING, /* never returned */
	DRAINED, /* after a signal */
	DETACHED, /* the module went, or the socket lost messages */
	ENGINE_FAILED,
	ENGINE_WRONG, /* the engine was caught giving wrong bytes */
	CANNOT_SERVE, /* lorenz_error() says why */
};

/*
 * Attaches, serves and closes @nl, which gives any job left back to the kernel.
 * @signals is from catch_signals(). Sets @delivered if the kernel takes a
 * result.
 */
enum outcome serve(struct lz_netlink *nl, struct lorenz_engine *engine,
		   const struct options *options, int signals, bool *delivered);

/* check.c */

/*
 * Compares @engine with the kernel's synchronous drivers on random messages, or
 * with the built-in vectors where AF_ALG is refused. -EILSEQ is a mismatch.
 */
int check_engine(struct lorenz_engine *engine);

/* crossover.c */

/* Measures the thresholds and the job size, where @options leaves them at 0. */
int crossover_settle(struct options *options, struct lorenz_engine *engine,
		     struct lz_netlink *nl);

/* Returns in @bytes the largest job of which @engine runs @jobs well in time. */
int crossover_job_size(u32 *bytes, struct lorenz_engine *engine, u32 jobs,
		       u32 timeout_ms);

/* process.c */

void log_line(const char *format, ...) PRINTF_LIKE(1);

/* Sends a state, such as "READY=1", to the service manager if there is one. */
void notify_manager(const char *state);

/* Call before any thread starts, since threads inherit what it sets. */
void protect_begin(void);

/* Locks all memory. Logs why if that, or protect_begin(), has failed. */
bool protect_finish(void);

/*
 * From here on SIGTERM and SIGINT end the daemon at once, whatever it is waiting
 * for. Only while it is attached are they read from the descriptor returned, so
 * that jobs can be finished.
 */
int catch_signals(void);

/* While signals are held, they wait to be read from that descriptor. */
void hold_signals(bool hold);

#endif
