/* SPDX-License-Identifier: GPL-2.0-only */
/* What the findings' sections work on, and the summary that they fill. */
#ifndef LAB_FINDINGS_H
#define LAB_FINDINGS_H

#include "commands/commands.h"

struct findings {
	struct lorenz_engine *engine;
	struct image image;
	struct table *evidence;
};

static inline struct verdict agrees_if(bool agrees)
{
	if (agrees)
		return (struct verdict){ "yes", TONE_GOOD };
	return (struct verdict){ "NO", TONE_BAD };
}

/* The sections of the findings. Each adds to the page and to the evidence. */

/* Equation 1, the step size, the kicks and the range of the coordinates. */
void find_dynamics(struct findings *findings);

/* The selectors, the low bit, and the smaller choices. */
void find_keystream(struct findings *findings);

#endif
