/* SPDX-License-Identifier: GPL-2.0-only OR MIT */
/* Its declarations are in engine.h. */
#include "engine.h"
