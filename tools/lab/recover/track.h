/* SPDX-License-Identifier: GPL-2.0-only */
/* The search for the trajectory that a message of zeros follows. */
#ifndef LAB_RECOVER_TRACK_H
#define LAB_RECOVER_TRACK_H

#include "recover/exact.h"

/* The best guess once the curve at a position has been used. */
struct waypoint {
	size_t position, guesses;
	struct guess best;
};

struct track {
	struct basis basis;
	struct curve curves[MAX_POSITIONS];
	size_t positions, fitting;
	/* How many starts were tried, and how the last one went. */
	unsigned int attempts;
	struct waypoint waypoints[MAX_POSITIONS];
	size_t length;
};

/* Begins @track. Returns whether enough curves fit to go on. */
bool fit_curves(struct track *track, const struct answers *answers);

bool find_trajectory(struct exact *found, struct track *track,
		     const struct answers *answers, unsigned int steps);

#endif
