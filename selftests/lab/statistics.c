// SPDX-License-Identifier: GPL-2.0-only
/* Each statistic, on inputs whose answer is known. */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "ciphers/dynamics.h"
#include "measure/picture.h"
#include "measure/stats.h"
#include "near.h"

#define NOISE_SIDE 48
#define NOISE_TRIALS 1000

static void test_tails(void)
{
	/* Critical values from tables, closed forms, and GSL's answers. */
	const double chi_squares[][3] = {
		{ 3.841459, 1, 0.05 },
		{ 18.307038, 10, 0.05 },
		{ 77.929465, 100, 0.95 },
		{ 310.457388, 255, 0.01 },
		{ 1, 2, exp(-0.5) },
		{ 900, 2, exp(-450) },
		{ 100, 1, 1.523971e-23 },
		{ 0.5, 3, 0.9188914 },
		{ 200, 255, 0.9954254 },
		{ 255, 255, 0.4882225 },
		{ 600, 255, 7.531974e-30 },
		{ 67000, 65535, 2.926848e-05 },
		{ 65000, 65535, 0.9305569 },
		{ 0, 255, 1 },
		{ 1e9, 255, 0 },
	};
	/* Sums of exact fractions, and the normal limit at three sigma. */
	const double binomials[][4] = {
		{ 2, 10, 0.5, 112.0 / 1024 },
		{ 8, 10, 0.5, 112.0 / 1024 },
		{ 5, 10, 0.5, 1 },
		{ 0, 20, 0.5, 0x1p-19 },
		{ 20, 20, 0.25, 0x1p-39 },
		{ 40, 4096, 1.0 / 256, 6.1123524e-07 },
		{ 3, 4096, 1.0 / 256, 1.8241180e-04 },
		{ 500001500000, 1e12, 0.5, 0.00269980 },
	};
	bool good = true;

	for (size_t i = 0; i < ARRAY_SIZE(chi_squares); i++) {
		const double *c = chi_squares[i];

		good &= near(chi_square_tail(c[0], c[1]), c[2], c[2] * 1e-5);
	}
	ktap_test(good, "chi-square tails");

	good = true;
	for (size_t i = 0; i < ARRAY_SIZE(binomials); i++) {
		const double *b = binomials[i];

		good &= near(binomial_p(b[0], b[1], b[2]), b[3], b[3] * 1e-3);
	}
	ktap_test(good, "binomial tails");
	ktap_test(near(normal_p(-1.959964), 0.05, 1e-7), "normal tails");
}

static void test_families(void)
{
	struct family family = { 0 };

	family_add(&family, NAN);
	ktap_test(isnan(family_p(&family)), "a family of no tests has no p");
	family_add(&family, 0.9);
	family_add(&family, 0.6);
	ktap_test(family_p(&family) == 1, "a corrected p is at most 1");
	family_add(&family, 0.01);
	ktap_test(near(family_p(&family), 0.03, 1e-12), "Bonferroni's bound");
}

static void test_uniformity(void)
{
	static const uint64_t skewed[4] = { 40, 20, 10, 10 };
	uint64_t counts[BYTE_VALUES] = { 0 };
	struct uniformity result = uniformity_of(skewed, 4);
	uint8_t data[5 * BYTE_VALUES];

	ktap_test(near(result.entropy, 1.75, 1e-12) &&
			  near(result.chi_square, 30, 1e-12) &&
			  near(result.p, 1.380e-6, 1e-9),
		  "entropy and chi-square of four bins");

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = i;
	count_bytes(counts, data, sizeof(data) - 1);
	ktap_test(isnan(uniformity_of(counts, BYTE_VALUES).p),
		  "too few bytes give no p");
	count_bytes(counts, &data[sizeof(data) - 1], 1);
	result = uniformity_of(counts, BYTE_VALUES);
	ktap_test(near(result.entropy, 8, 1e-12) && !result.chi_square &&
			  result.p == 1 && even_share(counts) == 0.5,
		  "a flat histogram has 8 bits");

	memset(counts, 0, sizeof(counts));
	counts[6] = 2560;
	result = uniformity_of(counts, BYTE_VALUES);
	ktap_test(!result.entropy &&
			  near(result.chi_square, 255 * 2560, 1e-6) &&
			  !result.p && even_share(counts) == 1,
		  "a constant has none");
}

static void test_correlation(void)
{
	static const uint8_t a[] = { 1, 2, 3, 4, 5 }, b[] = { 2, 1, 4, 3, 5 };
	struct image image = image_new(8, 8, 3);
	struct pairs pairs = { 0 };
	uint8_t wave[402] = { 0 };

	pairs_add(&pairs, a, b, sizeof(a), 1);
	ktap_test(near(pairs_correlation(&pairs), 0.8, 1e-12), "Pearson's r");
	ktap_test(isnan(autocorrelation(wave, sizeof(wave), 1)) &&
			  isnan(autocorrelation(a, sizeof(a), 9)),
		  "a constant, or too long a lag, has no correlation");

	for (size_t i = 0; i < sizeof(wave); i++)
		wave[i] = i & 2 ? 200 : 10;
	ktap_test(near(autocorrelation(wave, 401, 1), 0, 1e-12) &&
			  near(autocorrelation(wave, 402, 2), -1, 1e-12) &&
			  near(autocorrelation(wave, 402, 4), 1, 1e-12),
		  "autocorrelation of a square wave");

	/* Vertical stripes in red and green, out of step; blue is constant. */
	for (size_t i = 0; i < 64; i++)
		image.samples[3 * i + i % 2] = 255;
	ktap_test(near(image_correlation(&image, 1, 0), -1, 1e-12) &&
			  near(image_correlation(&image, 0, 1), 1, 1e-12) &&
			  near(image_correlation(&image, 1, 1), -1, 1e-12),
		  "adjacent pixels of stripes");
	free(image.samples);
}

static void test_difference(void)
{
	static const uint8_t a[] = { 0, 255, 9, 100 }, b[] = { 255, 0, 9, 151 };
	struct difference result = difference_of(a, b, sizeof(a));
	struct image high = image_new(256, 256, 1), low = image_like(&high);

	ktap_test(result.npcr == 75 && near(result.uaci, 55, 1e-12),
		  "NPCR and UACI of four pixels");

	for (size_t i = 0; i < image_size(&high); i++) {
		high.samples[i] = i >> 8;
		low.samples[i] = i;
	}
	result = difference_of(high.samples, low.samples, image_size(&high));
	ktap_test(near(result.npcr, IDEAL_NPCR, 1e-9) &&
			  near(result.uaci, IDEAL_UACI, 1e-9) &&
			  near(result.uaci, 33.4635, 1e-4) &&
			  result.npcr_p == 1 && near(result.uaci_p, 1, 1e-9),
		  "all pairs of bytes give the ideal NPCR and UACI");
	free(high.samples);
	free(low.samples);
}

/* Five cycles across and minus three down, in a picture of any parity. */
static bool finds_wave(size_t width, size_t height)
{
	struct image image = image_new(width, height, 1);
	size_t up = (height / 2 - 3) * width + width / 2 + 5;
	size_t down = (height / 2 + 3) * width + width / 2 - 5;
	/* An amplitude of 100 puts 2500 of variance into each of two bins. */
	double level = 10 * log10(2500.0 * width * height * 12 / 65535);
	struct spectrum spectrum;
	bool good;

	for (size_t y = 0; y < height; y++) {
		for (size_t x = 0; x < width; x++) {
			double turns = 5.0 * x / width - 3.0 * y / height;

			image.samples[y * width + x] =
				lround(128 + 100 * cos(2 * M_PI * turns));
		}
	}
	spectrum = spectrum_of(&image, 64);
	good = near(spectrum.cells[up], level, 0.05) &&
	       near(spectrum.cells[down], level, 0.05) &&
	       spectrum.cells[up + 1] < -20 && spectrum.flatness < 0.001 &&
	       spectrum.peak_p < 1e-100;
	free(spectrum.cells);
	free(image.samples);
	return good;
}

static void test_spectrum(void)
{
	struct image image = image_new(301, 200, 3);
	struct spectrum spectrum = spectrum_of(&image, 4);

	ktap_test(finds_wave(32, 20) && finds_wave(33, 21),
		  "the spectrum of a wave is two peaks");
	ktap_test(isnan(spectrum.flatness) && isnan(spectrum.peak_p),
		  "a blank picture has no spectrum");
	free(spectrum.cells);

	random_fill(image.samples, image_size(&image));
	spectrum = spectrum_of(&image, 4);
	ktap_test(near(spectrum.flatness, WHITE_FLATNESS, 0.01) &&
			  near(spectrum.cells[5], 0, 0.3),
		  "noise is flat, at 0 dB");
	free(spectrum.cells);
	free(image.samples);
}

/* A p-value is honest if noise gives one below 0.1 a tenth of the time. */
static void test_calibration(void)
{
	static const char *const names[] = { "chi-square", "autocorrelation",
					     "UACI", "NPCR", "spectral peak" };
	struct image a = image_new(NOISE_SIDE, NOISE_SIDE, 1);
	struct image b = image_like(&a);
	size_t size = image_size(&a);
	double low[ARRAY_SIZE(names)] = { 0 };

	for (int trial = 0; trial < NOISE_TRIALS; trial++) {
		uint64_t counts[BYTE_VALUES] = { 0 };
		struct difference difference;
		struct spectrum spectrum;

		random_fill(a.samples, size);
		random_fill(b.samples, size);
		count_bytes(counts, a.samples, size);
		difference = difference_of(a.samples, b.samples, size);
		spectrum = spectrum_of(&a, 1);
		free(spectrum.cells);

		low[0] += uniformity_of(counts, BYTE_VALUES).p < 0.1;
		low[1] += correlation_p(autocorrelation(a.samples, size, 1),
					size - 1) < 0.1;
		low[2] += difference.uaci_p < 0.1;
		low[3] += difference.npcr_p < 0.1;
		low[4] += spectrum.peak_p < 0.1;
	}
	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		ktap_test(near(low[i] / NOISE_TRIALS, 0.09, 0.045),
			  "the p of %s is honest on noise", names[i]);
	free(a.samples);
	free(b.samples);
}

static void test_dynamics(void)
{
	const double usual[3] = USUAL_START, far[3] = { 500, 500, 500 };
	/* At the origin the map is linear, and its eigenvalue is known. */
	double unstable = (sqrt(1201) - 11) / 2;
	struct flow origin = { .dt = CIPHER_DT };
	struct flow fine = { .start = USUAL_START, .dt = 0.0005 };
	struct flow held = { .start = USUAL_START,
			     .dt = CIPHER_DT,
			     .kick = { 0, 0, 1 },
			     .period = 1 };

	ktap_test(near(lyapunov_exponent(&origin, 2000),
		       log(1 + unstable * CIPHER_DT) / CIPHER_DT, 1e-9),
		  "the Lyapunov exponent of the origin");
	ktap_test(near(lyapunov_exponent(&fine, 4000000), 0.906, 0.03),
		  "that of the flow is about 0.906");
	/* The kick holds z at 37.5, above rho, which makes the axis stable. */
	ktap_test(near(lyapunov_exponent(&held, 20000), 100 * log(73.0 / 75),
		       1e-3),
		  "that of a fixed point is negative");
	ktap_test(near(bits_of_growth(M_LN2, 3000), 30, 1e-9),
		  "an exponent in bits");
	ktap_test(!diverges(usual, CIPHER_DT, 3000) &&
			  diverges(usual, 0.05, 3000) &&
			  diverges(far, CIPHER_DT, 3000),
		  "divergence");
}

int main(void)
{
	test_tails();
	test_families();
	test_uniformity();
	test_correlation();
	test_difference();
	test_spectrum();
	test_calibration();
	test_dynamics();
	return ktap_finish();
}
