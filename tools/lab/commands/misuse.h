/* SPDX-License-Identifier: GPL-2.0-only */
/* Tampering and IV reuse on each of some ciphers, as text and a table. */
#ifndef LAB_COMMANDS_MISUSE_H
#define LAB_COMMANDS_MISUSE_H

#include "ciphers/cipher.h"

void put_tampering(const struct cipher *ciphers, size_t count);
void put_iv_reuse(const struct cipher *ciphers, size_t count);

#endif
