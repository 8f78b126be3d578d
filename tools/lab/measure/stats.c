// SPDX-License-Identifier: GPL-2.0-only
/* Turns counts and sums into statistics and p-values, with Rmath. */
#include <math.h>

#define MATHLIB_STANDALONE
#include <Rmath.h>

#include "measure/measure.h"

#define MIN_SAMPLES_PER_BIN 5
#define NEGLIGIBLE 1e-30

/* Rmath's last two arguments choose the tail, and ask for no logarithm. */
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

double normal_critical(double alpha)
{
	return qnorm(alpha, 0, 1, UPPER_TAIL);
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

static double entropy_term(double count, double total)
{
	return count ? count / total * log2(total / count) : 0;
}

/*
 * The statistic's excess skew goes as the root of the bins over the samples, so
 * many bins need fewer samples apiece to be as exact as a byte's 256.
 */
static bool chi_square_holds(double samples, double bins)
{
	return samples >=
	       MIN_SAMPLES_PER_BIN * fmin(bins, sqrt(BYTE_VALUES * bins));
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
		result.entropy += entropy_term(counts[i], total);
	}
	result.samples = total;
	if (chi_square_holds(total, bins))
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

double bit_p(const uint64_t counts[BYTE_VALUES], unsigned int bit)
{
	uint64_t by_bit[2] = { 0 };

	for (size_t i = 0; i < BYTE_VALUES; i++)
		by_bit[i >> bit & 1] += counts[i];
	return binomial_p(by_bit[1], by_bit[0] + by_bit[1], 0.5);
}

double pairs_correlation(struct pairs pairs)
{
	double count = pairs.count;
	double mean_a = pairs.a / count, mean_b = pairs.b / count;
	double spread = (pairs.aa / count - mean_a * mean_a) *
			(pairs.bb / count - mean_b * mean_b);

	if (spread > 0)
		return (pairs.ab / count - mean_a * mean_b) / sqrt(spread);
	return NAN;
}

double autocorrelation(const uint8_t *data, size_t size, size_t lag)
{
	struct pairs pairs = { 0 };

	if (lag >= size)
		return NAN;
	for (size_t i = lag; i < size; i++)
		pairs_add(&pairs, data[i - lag], data[i]);
	return pairs_correlation(pairs);
}

double correlation_p(double correlation, double count)
{
	return count < MIN_SAMPLES ? NAN : normal_p(correlation * sqrt(count));
}

/* Returns the moments of the UACI, in per cent, of @count uniform pairs. */
static struct moments uaci_moments(double count, double white)
{
	double mean = white * (white + 2) / (3 * (white + 1));
	double variance = white * (white + 2) / 6 - mean * mean;

	return (struct moments){ 100 * mean / white,
				 100 * sqrt(variance / count) / white };
}

struct difference difference_of(uint64_t changed, uint64_t distance,
				uint64_t count, double white)
{
	struct moments ideal = uaci_moments(count, white);
	struct difference result = {
		.npcr = 100.0 * changed / count,
		.npcr_p = binomial_p(count - changed, count, 1 / (white + 1)),
		.uaci = 100.0 * distance / count / white,
		.uaci_p = NAN,
	};

	if (count >= MIN_SAMPLES)
		result.uaci_p =
			normal_p((result.uaci - ideal.mean) / ideal.deviation);
	return result;
}

struct critical_values critical_values_of(double count, double white,
					  double alpha)
{
	struct critical_values values = { NAN, NAN, NAN, NAN };
	struct moments uaci = uaci_moments(count, white);
	double margin = normal_critical(alpha / 2) * uaci.deviation;

	if (count < MIN_SAMPLES)
		return values;
	if (chi_square_holds(count, white + 1))
		values.most_chi_square = qchisq(alpha, white, UPPER_TAIL);
	values.least_npcr =
		100 * (white - normal_critical(alpha) * sqrt(white / count)) /
		(white + 1);
	values.least_uaci = uaci.mean - margin;
	values.most_uaci = uaci.mean + margin;
	return values;
}

/* One level's count is binomial, and so is a second level's among the rest. */
struct moments entropy_moments(unsigned int samples, double levels)
{
	double single = 0, variance = 0;

	for (unsigned int i = 0; i <= samples; i++)
		single += dbinom(i, samples, 1 / levels, false) *
			  entropy_term(i, samples);
	for (unsigned int i = 0; i <= samples; i++) {
		double chance = dbinom(i, samples, 1 / levels, false);
		double excess = entropy_term(i, samples) - single, second = 0;

		for (unsigned int j = 0;
		     chance > NEGLIGIBLE && i + j <= samples; j++)
			second += dbinom(j, samples - i, 1 / (levels - 1),
					 false) *
				  (entropy_term(j, samples) - single);
		variance += levels * chance * excess *
			    (excess + (levels - 1) * second);
	}
	return (struct moments){ levels * single, sqrt(variance) };
}
