// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#define MATHLIB_STANDALONE
#include <Rmath.h>

#include "measure/stats.h"

#define MIN_SAMPLES_PER_BIN 5
#define MIN_PAIRS 100

/* Rmath's last two arguments: which tail, and whether as a logarithm. */
#define LOWER_TAIL true, false
#define UPPER_TAIL false, false

double chi_square_tail(double statistic, double freedom)
{
	return pchisq(statistic, freedom, UPPER_TAIL);
}

double normal_p(double z)
{
	return 2 * pnorm(fabs(z), 0, 1, UPPER_TAIL);
}

double binomial_p(uint64_t hits, uint64_t trials, double chance)
{
	if (!trials)
		return NAN;
	if (hits > trials * chance)
		return fmin(1,
			    2 * pbinom(hits - 1, trials, chance, UPPER_TAIL));
	return fmin(1, 2 * pbinom(hits, trials, chance, LOWER_TAIL));
}

void family_add(struct family *family, double p)
{
	if (isnan(p))
		return;
	if (!family->tests++ || p < family->least_p)
		family->least_p = p;
}

double corrected_p(double p, double tests)
{
	return p * tests > 1 ? 1 : p * tests;
}

double family_p(const struct family *family)
{
	if (!family->tests)
		return NAN;
	return corrected_p(family->least_p, family->tests);
}

struct uniformity uniformity_of(const uint64_t *counts, size_t bins)
{
	struct uniformity result = { .p = NAN };
	double total = 0, expected;

	for (size_t i = 0; i < bins; i++)
		total += counts[i];
	expected = total / bins;
	for (size_t i = 0; i < bins; i++) {
		double excess = counts[i] - expected;

		result.chi_square += excess * excess / expected;
		if (counts[i])
			result.entropy += counts[i] / total *
					  log2(total / counts[i]);
	}
	if (expected >= MIN_SAMPLES_PER_BIN)
		result.p = chi_square_tail(result.chi_square, bins - 1);
	return result;
}

void count_bytes(uint64_t counts[BYTE_VALUES], const uint8_t *data, size_t size)
{
	for (size_t i = 0; i < size; i++)
		counts[data[i]]++;
}

double even_share(const uint64_t counts[BYTE_VALUES])
{
	double by_parity[2] = { 0 };

	for (size_t i = 0; i < BYTE_VALUES; i++)
		by_parity[i % 2] += counts[i];
	return by_parity[0] / (by_parity[0] + by_parity[1]);
}

void pairs_add(struct pairs *pairs, const uint8_t *a, const uint8_t *b,
	       size_t count, size_t stride)
{
	struct pairs sums = *pairs;

	for (size_t i = 0; i < count; i++) {
		uint64_t first = a[i * stride], second = b[i * stride];

		sums.a += first;
		sums.b += second;
		sums.aa += first * first;
		sums.bb += second * second;
		sums.ab += first * second;
	}
	sums.count += count;
	*pairs = sums;
}

double pairs_correlation(const struct pairs *pairs)
{
	double count = pairs->count;
	double mean_a = pairs->a / count, mean_b = pairs->b / count;
	double spread = (pairs->aa / count - mean_a * mean_a) *
			(pairs->bb / count - mean_b * mean_b);

	if (spread > 0)
		return (pairs->ab / count - mean_a * mean_b) / sqrt(spread);
	return NAN;
}

double autocorrelation(const uint8_t *data, size_t size, size_t lag)
{
	struct pairs pairs = { 0 };

	if (lag >= size)
		return NAN;
	pairs_add(&pairs, data, data + lag, size - lag, 1);
	return pairs_correlation(&pairs);
}

double correlation_p(double correlation, double count)
{
	return count < MIN_PAIRS ? NAN : normal_p(correlation * sqrt(count));
}

struct difference difference_of(const uint8_t *a, const uint8_t *b, size_t size)
{
	/* Of the distance between two uniform bytes. */
	const double mean = 65535.0 / 768, variance = 65535.0 / 6 - mean * mean;
	uint64_t changed = 0, distance = 0;
	struct difference result;

	for (size_t i = 0; i < size; i++) {
		changed += a[i] != b[i];
		distance += abs(a[i] - b[i]);
	}
	result.npcr = 100.0 * changed / size;
	result.npcr_p = binomial_p(size - changed, size, 1.0 / BYTE_VALUES);
	result.uaci = 100.0 * distance / size / 255;
	result.uaci_p = NAN;
	if (size >= MIN_PAIRS)
		result.uaci_p = normal_p((distance - mean * size) /
					 sqrt(variance * size));
	return result;
}
