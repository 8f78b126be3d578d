/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef LORENZ_SELFTEST_H
#define LORENZ_SELFTEST_H

#include "cipher/backend.h"

/* Returns -EBADMSG, and logs it, if any variant's answer is wrong. */
int lorenz_selftest(const struct lz_backend *backend);

#endif
