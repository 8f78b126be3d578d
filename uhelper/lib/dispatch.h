/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
#ifndef LORENZ_DISPATCH_H
#define LORENZ_DISPATCH_H

#include "cipher/backend.h"

/* The back ends that this CPU can run, the best at 0; NULL past the last. */
const struct lz_backend *lz_usable_backend(unsigned int index);

/* More than a back end leaves on the stack, when it is short of registers. */
#define LZ_SPILL_SIZE 2048

#endif
