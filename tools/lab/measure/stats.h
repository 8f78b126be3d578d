/* SPDX-License-Identifier: GPL-2.0-only */
/* Statistics of bytes. What cannot be computed from too little data is NaN. */
#ifndef LAB_STATS_H
#define LAB_STATS_H

#include <stddef.h>
#include <stdint.h>

#define BYTE_VALUES 256

/* A result counts when its p-value, corrected for its family, is below this. */
#define SIGNIFICANCE 0.001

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
	double p; /* NaN below five samples a bin */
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

/* Adds @count pairs, @stride bytes apart. */
void pairs_add(struct pairs *pairs, const uint8_t *a, const uint8_t *b,
	       size_t count, size_t stride);
double pairs_correlation(const struct pairs *pairs);

double autocorrelation(const uint8_t *data, size_t size, size_t lag);

/* That @count independent pairs correlate so; NaN below 100 of them. */
double correlation_p(double correlation, double count);

/* For independent uniform bytes, in per cent. */
#define IDEAL_NPCR (100 * 255.0 / 256)
#define IDEAL_UACI (100 * 257.0 / 768)

struct difference {
	double npcr, npcr_p; /* the share of bytes that differ */
	double uaci, uaci_p; /* their mean distance, as a share of 255 */
};

struct difference difference_of(const uint8_t *a, const uint8_t *b,
				size_t size);

#endif
