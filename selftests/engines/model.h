/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A GPU made of the real engine and kernel on the CPU, which goes wrong to order,
 * and a clock that moves only when it is told, or while the GPU hangs. It stands
 * behind both the cuda engine and the opencl engine.
 */
#ifndef TEST_ENGINES_MODEL_H
#define TEST_ENGINES_MODEL_H

#include "gpu/gpu.h"

#define MODEL_NAME "a model GPU"

enum fault {
	NO_FAULT,
	REPORTED, /* the driver gives an error */
	IDLE_LAUNCH, /* the batch's last launch does nothing */
	IDLE_LANE, /* a launch skips one lane */
	OTHER_STEPS, /* the arithmetic is wrong throughout */
	ONE_TILE, /* one tile is wrong, as on one bad multiprocessor */
	ONE_COLUMN, /* one lane of each tile is wrong */
	LAST_BYTE, /* each lane's last byte is wrong */
	LAST_STATE, /* each lane's last state is wrong */
	SLEEP, /* the machine is suspended */
	HANG, /* the wait does not end, until model_wake() */
	HANG_OPENING, /* opening the device hangs in the same way */
};

extern struct model {
	double now, slept;
	double batch_seconds;
	unsigned int multiprocessors;
	enum fault fault;
	unsigned int bad_tile;
	unsigned long good_batches; /* how many more come before the fault */
	unsigned long batches;
	atomic_uint open;
	/* Of so many devices, those in the mask do not build the kernel. */
	unsigned int devices, refusing;
	unsigned int other_devices; /* follow those, and are no GPUs */
	int cuda_error; /* why that driver does not start, if it does not */
	bool has_node; /* a GPU's, in /dev */
	unsigned int cuda_starts, opencl_starts;
	double start_seconds;
} model;

/* Lets a hung GPU's thread go on, and waits until it has closed the GPU. */
void model_wake(void);

#endif
