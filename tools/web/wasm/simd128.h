/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef WEB_SIMD128_H
#define WEB_SIMD128_H

#include "cipher/backend.h"

extern const struct lz_backend lz_backend_simd128;

#endif
