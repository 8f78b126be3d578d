/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The stand-in for NVIDIA's libcuda.so.1: put its directory in LD_LIBRARY_PATH.
 * It is a simulation, and its speed says nothing about a GPU's. The variables
 * LORENZ_STANDIN_* that steer it are listed in Documentation/gpu.rst.
 *
 * A test that links to it can also look inside.
 */
#ifndef STANDIN_H
#define STANDIN_H

#include <stddef.h>
#include <stdint.h>

#define STANDIN_NAME "PTX interpreter (simulation)"

/* The clock of the model behind the watchdog. */
#define STANDIN_CYCLES_PER_MS 1500000ULL

struct standin_counters {
	unsigned long calls;
	unsigned long injected;
	char last_injected[32];
	unsigned long violations; /* of the API's rules, or kernel faults */
	unsigned long leaked; /* objects left at the context's last release */
	unsigned long freed_unwiped; /* buffers */
	unsigned long launches;
	unsigned long streams_at_once; /* the most with work waiting */
	uint64_t allocated; /* bytes, pinned and on the device */
	uint64_t longest_launch; /* in modelled cycles */
	uint64_t fp64; /* instructions, counted for each thread */
	uint64_t scattered; /* accesses of a warp that did not coalesce */
};

struct standin_state {
	unsigned int retained; /* references to the context */
	size_t waiting; /* work in streams */
	size_t unwiped_host, unwiped_device; /* buffers */
};

/* Zeroes the counters and reads the variables again. */
void standin_restart(void);

struct standin_counters standin_counters(void);
struct standin_state standin_state(void);

#endif
