/* SPDX-License-Identifier: GPL-2.0-only */
/* The polynomial test, which needs no model of the cipher. */
#ifndef LAB_RECOVER_DIFFERENCES_H
#define LAB_RECOVER_DIFFERENCES_H

#include "recover/trial.h"

/*
 * Whether the differences of these bytes, of some order up to 8, gather around
 * one value mod 256. Those of random bytes do less than once in 10^20 times.
 */
bool looks_polynomial(const uint8_t bytes[256]);

/* Under how many of @keys random keys the byte after a chosen one looks so. */
size_t count_polynomials(const struct cipher *cipher, size_t keys);

/* How many bytes that encrypts for each key. */
#define DIFFERENCES_POSITION 8
#define DIFFERENCES_BYTES (256 * (DIFFERENCES_POSITION + 2))

#endif
