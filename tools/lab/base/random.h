/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded randomness, so that every figure but a timing can be repeated. */
#ifndef LAB_RANDOM_H
#define LAB_RANDOM_H

#include <stddef.h>
#include <stdint.h>

/* Draws from one stream move no other's, so a new experiment takes a new one. */
enum random_stream {
	MAIN_STREAM,
	BLOCKS_STREAM,
	SCATTER_STREAM,
	DAMAGE_STREAM,
	RANDOM_STREAMS
};

void random_seed(uint64_t seed);
/* Chooses the stream for what follows. Go back to the main one afterwards. */
void random_use(enum random_stream stream);
void random_fill(void *data, size_t size);
double random_between(double low, double high);

#endif
