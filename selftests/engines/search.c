// SPDX-License-Identifier: GPL-2.0-only
/* The search for the threshold, on made-up machines whose answer is known. */
#include <errno.h>

#include "ktap.h"
#include "policy.h"

#define MOST 32768

/* The CPU takes 1 for each lane. */
struct machine {
	u32 wins_from; /* the rival's fixed cost follows from this */
	u32 fluke; /* a size at which the CPU was disturbed */
	u32 too_slow; /* the size from which measuring takes too long */
	u32 largest_tried;
};

static int fixed_cost(void *context, u32 lanes, struct lz_cost *cost)
{
	struct machine *machine = context;

	cost->cpu = lanes == machine->fluke ? 1e9 : lanes;
	cost->rival = (machine->wins_from - 0.5) / 1.25;
	cost->last = machine->too_slow && lanes >= machine->too_slow;
	if (lanes > machine->largest_tried)
		machine->largest_tried = lanes;
	return 0;
}

static int near_tie(void *context, u32 lanes, struct lz_cost *cost)
{
	*cost = (struct lz_cost){ .cpu = lanes, .rival = 0.9 * lanes };
	return 0;
}

static int broken(void *context, u32 lanes, struct lz_cost *cost)
{
	return -EIO;
}

static u32 search(lz_cost_fn *cost, struct machine *machine, u32 most)
{
	u32 threshold = 0;

	lz_search_threshold(&threshold, cost, machine, most);
	return threshold;
}

static bool finds(struct machine machine, u32 most)
{
	u32 found = search(fixed_cost, &machine, most);

	return found >= machine.wins_from &&
	       found - machine.wins_from <= found / 8 &&
	       machine.largest_tried <= most;
}

int main(void)
{
	struct machine machine;
	bool passed = true;
	u32 threshold;

	for (u32 lanes = 1; lanes <= MOST; lanes++) {
		machine = (struct machine){ .wins_from = lanes };
		passed &= finds(machine, MOST) && finds(machine, lanes + 3);
	}
	ktap_test(passed, "every crossover is found to within an eighth");

	machine = (struct machine){ .wins_from = 1000, .fluke = 4 };
	ktap_test(finds(machine, MOST), "one disturbed run does not decide");

	machine = (struct machine){ .wins_from = MOST + 1 };
	ktap_test(search(fixed_cost, &machine, MOST) == LZ_NEVER,
		  "a rival that loses at every size is never used");
	ktap_test(search(near_tie, NULL, MOST) == LZ_NEVER,
		  "nor is one that barely wins");

	machine = (struct machine){ .wins_from = 1000, .too_slow = 64 };
	threshold = search(fixed_cost, &machine, MOST);
	ktap_test(threshold == LZ_NEVER && machine.largest_tried == 64,
		  "the search stops when runs grow long");

	ktap_test(lz_search_threshold(&threshold, broken, NULL, MOST) == -EIO,
		  "an engine's failure is passed on");
	return ktap_finish();
}
