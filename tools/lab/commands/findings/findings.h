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

/* Each of these adds sections to the page, and rows to the evidence. */

void find_dynamics(struct findings *findings);

void find_keystream(struct findings *findings);

#endif
