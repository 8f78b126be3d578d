/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The CPU's check of a sample of each batch that comes back from a GPU. */
#ifndef LZ_GPU_SAMPLE_H
#define LZ_GPU_SAMPLE_H

#include "batch.h"

/* It starts as zeros. Times are in seconds. */
struct lz_sampler {
	double credit; /* what may be spent on checking */
	double since; /* the time up to which that has been earned */
	double spent;
};

/* At the start of a call, since the time between calls earns nothing. */
void lz_sampler_resume(struct lz_sampler *sampler);

/* Before the batch is unpacked, while its lanes still have their input. */
bool lz_sample_agrees(struct lz_sampler *sampler, const struct lz_batch *batch,
		      u32 steps);

#endif
