/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* The auto engine, for the library and for the command, which can plan ahead. */
#ifndef LORENZ_AUTO_H
#define LORENZ_AUTO_H

#include "engine.h"

/* It needs no lz_engine_admit(), as each of its parts has that. */
int lz_auto_open(struct lorenz_engine **engine, unsigned int threads);

/*
 * Tells an auto engine, before any thread uses it, that @bytes of segments are
 * to come. True if it will give them to a GPU, in pieces of its width.
 */
bool lz_auto_plan(struct lorenz_engine *engine, u64 bytes, u32 steps);

#endif
