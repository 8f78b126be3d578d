/* SPDX-License-Identifier: GPL-2.0-only */
/* Progress on standard error. */
#ifndef LAB_PROGRESS_H
#define LAB_PROGRESS_H

#include <stdint.h>

void progress_enable(void);

/* Announces a stage that will take @total units of work; 0 if it is short. */
void progress_stage(const char *name, uint64_t total);

/* The Lorenz variants call this for every byte that they process. */
void progress_add(uint64_t units);

/* Makes way for other output on the terminal. */
void progress_clear(void);

#endif
