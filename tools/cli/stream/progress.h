/* SPDX-License-Identifier: GPL-2.0-only */
/* The progress bar, and the forecast for the sequential variants. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include <pthread.h>

#include "job.h"

struct progress {
	pthread_mutex_t lock;
	struct lorenz_variant variant;
	bool bar, forecast_due;
	uint64_t total, done;
	double began, drawn, busy;
};

/* @total counts plaintext bytes, or is SIZE_UNKNOWN. */
void progress_init(struct progress *progress, const struct job *job,
		   uint64_t total);

/* The cipher has done @size more bytes since @began. From any thread. */
void progress_advance(struct progress *progress, size_t size, double began);

#endif
