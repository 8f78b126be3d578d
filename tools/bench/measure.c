// SPDX-License-Identifier: GPL-2.0-only
/* What every cell needs: the buffers, a timed loop, and the statistics. */
#include <stdlib.h>

#include "bench.h"

const size_t message_sizes[4] = { 512, 4 * KIB, 64 * KIB, LARGEST };
u8 *plaintext, *output;

void init_buffers(void)
{
	plaintext = malloc(LARGEST);
	output = malloc(LARGEST);
	if (!plaintext || !output)
		errx(1, "out of memory");
	for (size_t i = 0; i < LARGEST; i++)
		plaintext[i] = i % 251;
	/* No sample should pay for page faults. */
	memcpy(output, plaintext, LARGEST);
}

struct cell *add_cell(struct bench *bench, struct cell cell)
{
	if (bench->count == MAX_CELLS)
		errx(1, "more than %d cells", MAX_CELLS);
	if (!cell.threads)
		cell.threads = 1;
	if (!cell.measured)
		cell.measured = cell.size;
	bench->cells[bench->count] = cell;
	return &bench->cells[bench->count++];
}

double repeat(void (*run)(const struct cell *cell), const struct cell *cell,
	      double seconds)
{
	clockid_t clock = cell->threads > 1 ? CLOCK_MONOTONIC :
					      CLOCK_THREAD_CPUTIME_ID;
	double began = seconds_of(clock), elapsed;
	unsigned long calls = 0;

	/* Ever longer bursts keep the clock's own cost out of short calls. */
	do {
		for (unsigned long goal = calls + 1 + calls / 4; calls < goal;
		     calls++)
			run(cell);
		elapsed = seconds_of(clock) - began;
	} while (elapsed <= seconds);
	return calls / elapsed;
}

struct summary summarise(const double *values, unsigned int count)
{
	double sorted[MAX_ROUNDS], median;

	memcpy(sorted, values, count * sizeof(*values));
	qsort(sorted, count, sizeof(*sorted), compare_doubles);
	median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
	return (struct summary){
		median,
		(sorted[count - 1 - count / 4] - sorted[count / 4]) / median,
	};
}
