/* SPDX-License-Identifier: GPL-2.0-only */
/* Statistics of samples, and experiments on ciphers. */
#ifndef LAB_MEASURE_H
#define LAB_MEASURE_H

#include "cipher/state.h"
#include "ciphers/ciphers.h"

/* Statistics of samples. What cannot be computed from too little data is NaN. */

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
	double samples;
	double entropy; /* Shannon's, in bits */
	double chi_square;
	double p; /* NaN with too few samples */
};

struct uniformity uniformity_of(const uint64_t *counts, size_t bins);

/* Adds to @counts. */
void count_bytes(uint64_t counts[BYTE_VALUES], const uint8_t *data,
		 size_t size);
double even_share(const uint64_t counts[BYTE_VALUES]);

/* Tests whether @bit is set in half of the counted bytes. */
double bit_p(const uint64_t counts[BYTE_VALUES], unsigned int bit);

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

/* What changing one bit does to the ciphertext, by distance from the change. */

#define MAX_DISTANCES 768

/* The plaintext changes in this byte, where the selectors are well mixed. */
#define CHANGED_BYTE 8

enum change {
	CHANGE_KEY, /* any one bit; distances count from the first byte */
	CHANGE_IV, /* likewise */
	CHANGE_PLAINTEXT, /* the lowest bit of one byte, under the same IV */
};

struct avalanche {
	enum change change;
	size_t pairs, distances;
	bool zero_plaintext; /* else it is random, like the keys and IVs */

	/* Over all the pairs, at each distance. */
	uint64_t flipped_bits[MAX_DISTANCES];
	uint64_t equal_bytes[MAX_DISTANCES];
};

void avalanche_measure(struct avalanche *avalanche,
		       const struct cipher *cipher);

/* How many bytes that encrypts. */
uint64_t avalanche_work(const struct avalanche *avalanche);

/* 0.5 and 1 for a good cipher. */
double flipped_share(const struct avalanche *avalanche, size_t distance);
double equal_over_chance(const struct avalanche *avalanche, size_t distance);

double flipped_p(const struct avalanche *avalanche, size_t distance);
double equal_p(const struct avalanche *avalanche, size_t distance);

/* Makes both of those tests at every distance. */
struct family avalanche_tests(const struct avalanche *avalanche);

/* Enough pairs to see, at distance 1, what 16 steps leave unmixed. */
extern const struct avalanche next_byte_trial;

/* A search for bias in the keystream, from the outside. */

/* Volumes are rounded up to a multiple of this. */
#define KEYSTREAM_ROUND_SIZE (256 * KIB)

enum keystream_test {
	KEYSTREAM_BYTES,
	KEYSTREAM_BITS,
	KEYSTREAM_BYTES_BY_POSITION,
	KEYSTREAM_BITS_BY_POSITION,
	KEYSTREAM_PAIRS,
	KEYSTREAM_LAGS,
	KEYSTREAM_TESTS
};

extern const char *const keystream_test_names[KEYSTREAM_TESTS];

/* Zero it first. */
struct keystream_search {
	struct family families[KEYSTREAM_TESTS];
	uint64_t counts[BYTE_VALUES];
};

/*
 * Encrypts @size bytes of the constant @fill, as messages under random IVs, and
 * adds the tests of their keystream to @search.
 */
void keystream_search(struct keystream_search *search,
		      const struct cipher *cipher, const struct keying *keying,
		      uint8_t fill, uint64_t size);

/* A look inside the cipher: the states from which it draws its keystream. */

struct sampling {
	const struct keying *keying;
	/* Every plaintext byte. */
	uint8_t fill;
	/* Whether to begin before the trajectories have reached the attractor. */
	bool from_start;
	uint64_t count;
	/* Gets each state as it was at the draw, before the kick. */
	void (*visit)(const struct lz_point *point, void *arg);
	void *arg;
};

/* Follows many trajectories under random IVs. */
void sample_states(const struct cipher *cipher,
		   const struct sampling *sampling);

/*
 * The chance that coordinate @i was a tie before it was rounded to an integer.
 * It is a product already rounded to 53 bits, so that chance is the weight of
 * its last bit, up to 1/16. Ties go to even, which biases the lowest bit.
 */
double tie_chance(const struct lz_point *point, int i);

/* What altering raw ciphertext achieves, and what a reused IV gives away. */

#define MISUSE_SIZE 2048
#define FORGERY_PLAINTEXT "Pay 100 to account 1"
#define FORGERY_GOAL '7'

/* How many bytes of a message decrypt wrongly after a bit flips at @offset. */
size_t damaged_bytes(const struct cipher *cipher, size_t offset);

/* What the plaintext decrypts to when, without the key, its end is changed. */
void forge(const struct cipher *cipher, char result[sizeof(FORGERY_PLAINTEXT)]);

/* From two ciphertexts under one IV, whose plaintexts differ from @offset on. */
struct reuse {
	size_t common_prefix;
	/* Of the bytes from @offset on, how many give the plaintexts' difference. */
	size_t differences_shown;
	bool first_difference_shown;
};

/* With @fresh_iv the second message has its own IV, for comparison. */
struct reuse reuse_iv(const struct cipher *cipher, size_t offset,
		      bool fresh_iv);

#endif
