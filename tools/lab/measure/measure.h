/* SPDX-License-Identifier: GPL-2.0-only */
/* Statistics of samples, and experiments on ciphers. */
#ifndef LAB_MEASURE_H
#define LAB_MEASURE_H

#include "cipher/state.h"
#include "ciphers/ciphers.h"

/* stats.c has the statistics. With too little data, a result is NaN. */

#define BYTE_VALUES 256

/* By default, a result counts when its corrected p-value is below this. */
#define SIGNIFICANCE 0.001

/* Fewer pairs or samples than this get no p-value. */
#define MIN_SAMPLES 100

/* Returns the chance of a chi-square of at least @statistic. */
double chi_square_tail(double statistic, double freedom);

/* These p-values are two-sided. The binomial one doubles the exact tail. */
double normal_p(double z);
double binomial_p(uint64_t hits, uint64_t trials, double chance);

/* A family is a set of tests that are judged together. Zero it first. */
struct family {
	uint64_t tests;
	double least_p;
};

/* A p of NaN is a test that did not run, and is not counted. */
void family_add(struct family *family, double p);

/* These give Bonferroni's bound for the least of several p-values. */
double corrected_p(double p, double tests);
double family_p(const struct family *family);

struct uniformity {
	double samples;
	double entropy; /* It is Shannon's, in bits. */
	double chi_square;
	double p;
};

struct uniformity uniformity_of(const uint64_t *counts, size_t bins);

/* Adds to @counts, without clearing them first. */
void count_bytes(uint64_t counts[BYTE_VALUES], const uint8_t *data,
		 size_t size);
double even_share(const uint64_t counts[BYTE_VALUES]);

/* Tests whether @bit is set in half of the counted bytes. */
double bit_p(const uint64_t counts[BYTE_VALUES], unsigned int bit);

/* These sums give Pearson's correlation. Zero them first. */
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

/* Returns the chance that @count unrelated pairs correlate so strongly. */
double correlation_p(double correlation, double count);

/* Independent uniform bytes have this NPCR and UACI, in per cent. */
#define IDEAL_NPCR (100 * 255.0 / 256)
#define IDEAL_UACI (100 * 257.0 / 768)

struct difference {
	/* NPCR is the share of samples that differ. */
	double npcr, npcr_p;
	/* UACI is their mean distance, as a share of white. */
	double uaci, uaci_p;
};

/* Of @count pairs from 0 to @white, @changed differ, by @distance in all. */
struct difference difference_of(uint64_t changed, uint64_t distance,
				uint64_t count, double white);

/* Noise stays within each critical value, but for a chance of alpha. */
struct critical_values {
	double most_chi_square, least_npcr, least_uaci, most_uaci;
};

/* NPCR and UACI take Wu, Noonan and Agaian's normal approximations. */
struct critical_values critical_values_of(double count, double white,
					  double alpha);

/* A normal variable exceeds this many deviations with a chance of @alpha. */
double normal_critical(double alpha);

struct moments {
	double mean, deviation;
};

/* Returns the exact moments of the entropy of @samples uniform on @levels. */
struct moments entropy_moments(unsigned int samples, double levels);

/* avalanche.c measures what one changed bit does, by distance from it. */

#define MAX_DISTANCES 768

/* The plaintext changes in this byte, where the selectors are well mixed. */
#define CHANGED_BYTE 8

enum change {
	/* Any one bit of the key or the IV changes; distances count from byte 0. */
	CHANGE_KEY,
	CHANGE_IV,
	CHANGE_PLAINTEXT, /* The lowest bit of CHANGED_BYTE changes. */
};

struct avalanche {
	enum change change;
	size_t pairs, distances;
	bool zero_plaintext; /* Otherwise it is random, like the keys and IVs. */

	/* These count over all the pairs, at each distance. Zero them first. */
	uint64_t flipped_bits[MAX_DISTANCES];
	uint64_t equal_bytes[MAX_DISTANCES];
};

void avalanche_measure(struct avalanche *avalanche,
		       const struct cipher *cipher);

/* Returns how many bytes avalanche_measure() encrypts. */
uint64_t avalanche_work(const struct avalanche *avalanche);

/* A good cipher gives 0.5 for the first of these, and 1 for the second. */
double flipped_share(const struct avalanche *avalanche, size_t distance);
double equal_over_chance(const struct avalanche *avalanche, size_t distance);

double flipped_p(const struct avalanche *avalanche, size_t distance);
double equal_p(const struct avalanche *avalanche, size_t distance);

/* Makes both of those tests at every distance. */
struct family avalanche_tests(const struct avalanche *avalanche);

/* This trial has enough pairs to see what 16 steps leave of the next byte. */
extern const struct avalanche next_byte_trial;

/* keystream.c searches a keystream for bias. */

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

/* Zero a search before its first use. */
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

/* states.c samples the states inside a Lorenz variant. */

struct sampling {
	const struct keying *keying;
	/* Every plaintext byte has this value. */
	uint8_t fill;
	/* This includes the states before a trajectory reaches the attractor. */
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
 * Returns the chance that coordinate @i was a tie before it was rounded to an
 * integer. The coordinate is a product already rounded to 53 bits, so the
 * chance is the weight of its last bit, up to 1/16. Ties go to even, which
 * biases the lowest bit.
 */
double tie_chance(const struct lz_point *point, int i);

/* misuse.c tries altering raw ciphertext, and reusing an IV. */

#define MISUSE_SIZE 2048
#define FORGERY_PLAINTEXT "Pay 100 to account 1"
#define FORGERY_GOAL '7'

/* Returns how many bytes decrypt wrongly after a bit flips at @offset. */
size_t damaged_bytes(const struct cipher *cipher, size_t offset);

/* Changes the ciphertext's last byte without the key, and then decrypts it. */
void forge(const struct cipher *cipher, char result[sizeof(FORGERY_PLAINTEXT)]);

/* Two ciphertexts under one IV give this much of their plaintexts away. */
struct reuse {
	size_t common_prefix;
	/* This many later bytes differ by just what the plaintexts do. */
	size_t differences_shown;
	bool first_difference_shown;
};

/* The plaintexts differ from @offset on. A @fresh_iv is for comparison. */
struct reuse reuse_iv(const struct cipher *cipher, size_t offset,
		      bool fresh_iv);

#endif
