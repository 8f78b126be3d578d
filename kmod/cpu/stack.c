// SPDX-License-Identifier: GPL-2.0-only
/*
 * Compilers spill keys and states to stack slots that C cannot name. The only
 * way to reach those is to call a function whose frame lies on top of them.
 */
#include <linux/string.h>

#include "stack.h"

/* Deeper than the core goes, yet within the usual limit of 2048 for a frame. */
#define WIPE_DEPTH 1920

/* KASAN would pad the array past that limit. */
noinline __no_sanitize_address void lorenz_wipe_stack(void)
{
	u8 frames[WIPE_DEPTH];

	memzero_explicit(frames, sizeof(frames));
}
