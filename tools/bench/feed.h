/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef BENCH_FEED_H
#define BENCH_FEED_H

/* Names of cells, all of size LARGEST, whose back end is FEED_BACKEND. */
#define FEED "GPU feed"
#define FEED_CHECKS "GPU feed's checks" /* bytes for each second of checking */
#define FEED_AIM "GPU feed's aim"
#define FEED_BACKEND "host"

struct bench;

void add_feed_cells(struct bench *bench);

#endif
