/* SPDX-License-Identifier: GPL-2.0-only */
/* Seeded randomness, so that every figure but a timing can be repeated. */
#ifndef LAB_RANDOM_H
#define LAB_RANDOM_H

#include <stddef.h>
#include <stdint.h>

void random_seed(uint64_t seed);
void random_fill(void *data, size_t size);
double random_between(double low, double high);

#endif
