/* SPDX-License-Identifier: GPL-2.0-only */
/* The attack on many keys, as tables on the page. */
#ifndef LAB_RECOVER_BENCHMARK_H
#define LAB_RECOVER_BENCHMARK_H

#include "ciphers/cipher.h"

struct trials {
	size_t keys, key_size, messages;
};

/* How often it succeeds, and how soon. */
void put_success(const struct cipher *cipher, const struct trials *trials);

/* That, and the polynomial test, from 16 to 3000 steps in @cipher's mode. */
void put_reach(const struct cipher *cipher, const struct trials *trials);

#endif
