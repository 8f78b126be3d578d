/* SPDX-License-Identifier: GPL-2.0-only */
/* The attached helper and its jobs. A helper is known by its socket. */
#ifndef LORENZ_HELPER_H
#define LORENZ_HELPER_H

#include "job.h"

struct sock;

/* What a helper says of itself. */
struct lorenz_offer {
	char engine[LORENZ_NL_NAME_SIZE];
	u32 max_jobs;
	u32 max_lanes;
	u32 max_bytes;
};

/* How to reach a helper. Neither waits, for memory or for room in its socket. */
struct lorenz_helper_ops {
	int (*announce)(u32 portid, const struct lorenz_job *job);
	void (*dismiss)(u32 portid);
};

struct lorenz_helper_status {
	struct lorenz_offer offer;
	u32 jobs;
	bool stalled;
};

/* Makes a job of the waiting lanes, if that is worthwhile and possible. */
bool lorenz_helper_offload(u32 steps);

/* Frees abandoned requests from their jobs, which go on if others are in them. */
void lorenz_helper_disown(void);

/* A helper begins paused: it gets no new jobs. */
int lorenz_helper_attach(struct sock *sk, u32 portid,
			 const struct lorenz_helper_ops *ops,
			 const struct lorenz_offer *offer);
int lorenz_helper_pause(const struct sock *sk, bool paused);
int lorenz_helper_detach(const struct sock *sk);
bool lorenz_helper_is(const struct sock *sk);

/* Returns false if there is no helper. */
bool lorenz_helper_status(struct lorenz_helper_status *status);

/*
 * Finds a job of the helper at @sk, and holds it, or returns an error pointer.
 * Time-outs and workers wait while a job is held: allocate nothing meanwhile.
 */
struct lorenz_job *lorenz_helper_hold(const struct sock *sk, u64 id);

/* Lets go of it. With @end it is the helper's no more, and gets finished. */
void lorenz_helper_release(struct lorenz_job *job, bool end);

int lorenz_helper_init(void);
void lorenz_helper_exit(void);

#endif
