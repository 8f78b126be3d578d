/* SPDX-License-Identifier: GPL-2.0-only */
/* The sections of the findings. Each adds to the page and to the evidence. */
#ifndef LAB_FINDINGS_SECTIONS_H
#define LAB_FINDINGS_SECTIONS_H

#include "commands/findings/evidence.h"

/* Equation 1, the step size, the kicks and the range of the coordinates. */
void find_dynamics(struct findings *findings);

/* The selectors, the low bit, and the smaller choices. */
void find_keystream(struct findings *findings);

#endif
