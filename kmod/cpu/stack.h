/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_STACK_H
#define LORENZ_STACK_H

/* Wipes the frames of the functions that the caller has returned from. */
void lorenz_wipe_stack(void);

#endif
