/* SPDX-License-Identifier: GPL-2.0-only */
/* Checks that each engine here gives the CPU's bytes, and times it. */
#ifndef CLI_CHECK_H
#define CLI_CHECK_H

#include "engine.h"

struct examination {
	u32 steps;
	size_t lanes, lane_bytes; /* what was compared, in each direction */
	double rate; /* bytes a second */
	u32 threshold; /* lanes from which a GPU beats the CPU, or LZ_NEVER */
};

/* An engine is tried at 16 steps, and that speed sizes its trial at 3000. */
#define EXAMINATIONS 2

/* Returns -EILSEQ if the engine's bytes differ from the CPU's. */
int examine(struct examination results[EXAMINATIONS],
	    struct lorenz_engine *engine, bool is_cpu);

enum verdict {
	UNCHECKED, /* it is there, but failed before it could be compared */
	ABSENT,
	RIGHT,
	WRONG,
	VERDICTS
};

/* This holds the longest lorenz_error(). */
#define REASON_SIZE 512

struct finding {
	char engine[24]; /* as --engine takes it */
	char device[LZ_DESCRIPTION_SIZE], driver[LZ_DESCRIPTION_SIZE];
	enum verdict verdict;
	char reason[REASON_SIZE];
	struct examination results[EXAMINATIONS];
	lz_open_fn *open_gpu; /* NULL for the CPU and the module */
	struct lz_pick pick;
	bool complete;
};

/*
 * Calls @found for each device of @engine, or with "auto" of every engine. A
 * driver that has no GPU, or has failed, gets a finding too.
 */
void survey(const char *engine, void (*found)(const struct finding *finding));

#endif
