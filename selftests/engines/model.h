/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A GPU made of the real engine and kernel on the CPU, which goes wrong to order,
 * and a clock that moves only when it is told. Link with --wrap=clock_gettime.
 */
#ifndef TEST_ENGINES_MODEL_H
#define TEST_ENGINES_MODEL_H

#include "gpu/gpu.h"

#define MODEL_NAME "a model GPU"

enum fault {
	NO_FAULT,
	REPORTED, /* the driver gives an error */
	IDLE_LAUNCH, /* the batch's last launch does nothing */
	IDLE_LANE, /* so for one lane only */
	OTHER_STEPS, /* the arithmetic is wrong throughout */
	LAST_BYTE, /* each lane's last byte is wrong */
	LAST_STATE, /* each lane's last state is */
	SLEEP, /* the machine is suspended */
};

extern struct model {
	double now, slept;
	double batch_seconds;
	unsigned int multiprocessors;
	enum fault fault;
	unsigned long good_batches; /* how many more come before the fault */
	unsigned long batches;
	unsigned int open;
} model;

int model_open(struct lorenz_engine **engine);

#endif
