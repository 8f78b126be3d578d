/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Threads, locks and GPU drivers stay behind at a fork(), so notice one. */
#ifndef LORENZ_FORK_H
#define LORENZ_FORK_H

/* Never 0. Once it has been called, it gives more in each child. */
unsigned int lz_fork_generation(void);

#endif
