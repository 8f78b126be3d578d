/* SPDX-License-Identifier: GPL-2.0-only */
/* Statistics of samples. What cannot be computed from too little data is NaN. */
#ifndef LAB_STATS_H
#define LAB_STATS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BYTE_VALUES 256

/* By default, a result counts when its corrected p-value is below this. */
#define SIGNIFICANCE 0.001

/* Fewer pairs or samples than this get no p-value. */
#define MIN_SAMPLES 100

/* The chance of a chi-square of at least @statistic. */
double chi_square_tail(double statistic, double freedom);

/* Two-sided p-values. The binomial one is exact: twice the nearer tail. */
double normal_p(double z);
double binomial_p(uint64_t hits, uint64_t trials, double chance);

/* Tests that are judged together. Zero it first. */
struct family {
	uint64_t tests;
	double least_p;
};

/* Ignores NaN. */
void family_add(struct family *family, double p);

/* Bonferroni's bound for the least of @tests p-values, dependent or not. */
double corrected_p(double p, double tests);
double family_p(const struct family *family);

struct uniformity {
	double entropy; /* Shannon's, in bits */
	double chi_square;
	double p; /* NaN with too few samples */
};

struct uniformity uniformity_of(const uint64_t *counts, size_t bins);

/* Adds to @counts. */
void count_bytes(uint64_t counts[BYTE_VALUES], const uint8_t *data,
		 size_t size);
double even_share(const uint64_t counts[BYTE_VALUES]);

/* Sums for Pearson's correlation. Zero them first. */
struct pairs {
	uint64_t count, a, b, aa, bb, ab;
};

static inline void pairs_add(struct pairs *pairs, uint64_t a, uint64_t b)
{
	pairs->count++;
	pairs->a += a;
	pairs->b += b;
	pairs->aa += a * a;
	pairs->bb += b * b;
	pairs->ab += a * b;
}

double pairs_correlation(struct pairs pairs);

double autocorrelation(const uint8_t *data, size_t size, size_t lag);

/* That @count independent pairs correlate so. */
double correlation_p(double correlation, double count);

/* For independent uniform bytes, in per cent. */
#define IDEAL_NPCR (100 * 255.0 / 256)
#define IDEAL_UACI (100 * 257.0 / 768)

struct difference {
	double npcr, npcr_p; /* the share of samples that differ */
	double uaci, uaci_p; /* their mean distance, as a share of white */
};

/* Of @count pairs from 0 to @white: how many differ, and by how much in all. */
struct difference difference_of(uint64_t changed, uint64_t distance,
				uint64_t count, double white);

/* What noise stays within, but for a chance of alpha. */
struct critical_values {
	double most_chi_square, least_npcr, least_uaci, most_uaci;
};

/* Those of NPCR and UACI are Wu, Noonan and Agaian's normal approximations. */
struct critical_values critical_values_of(double count, double white,
					  double alpha);

/* A normal variable exceeds this many deviations with a chance of @alpha. */
double normal_critical(double alpha);

struct moments {
	double mean, deviation;
};

/* Exactly, for the entropy of @samples that are uniform on @levels values. */
struct moments entropy_moments(unsigned int samples, double levels);

#endif
