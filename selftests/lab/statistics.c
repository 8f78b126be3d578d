// SPDX-License-Identifier: GPL-2.0-only
/* Tests each statistic on inputs whose answer is known. */
#include "measure/picture.h"
#include "near.h"
#include "page/page.h"

#define NOISE_SIDE 48
#define NOISE_TRIALS 1000

static const double levels[] = { 0.05, 0.01, SIGNIFICANCE };

static void test_tails(void)
{
	/* The expected values are from tables, closed forms and GSL. */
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
	/* These are sums of exact fractions, and the normal limit at 3 sigma. */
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
	struct picture_stats stats;
	struct pairs pairs = { 0 };
	uint8_t wave[402] = { 0 };

	for (size_t i = 0; i < sizeof(a); i++)
		pairs_add(&pairs, a[i], b[i]);
	ktap_test(near(pairs_correlation(pairs), 0.8, 1e-12), "Pearson's r");
	ktap_test(isnan(autocorrelation(wave, sizeof(wave), 1)) &&
			  isnan(autocorrelation(a, sizeof(a), 9)),
		  "a constant, or too long a lag, has no correlation");

	for (size_t i = 0; i < sizeof(wave); i++)
		wave[i] = i & 2 ? 200 : 10;
	ktap_test(near(autocorrelation(wave, 401, 1), 0, 1e-12) &&
			  near(autocorrelation(wave, 402, 2), -1, 1e-12) &&
			  near(autocorrelation(wave, 402, 4), 1, 1e-12),
		  "autocorrelation of a square wave");

	/* Red and green have vertical stripes, out of step; blue is constant. */
	for (size_t i = 0; i < 64; i++)
		image.samples[3 * i + i % 2] = 255;
	picture_measure(&stats, &image);
	ktap_test(near(stats.pooled.neighbours[HORIZONTAL], -1, 1e-12) &&
			  near(stats.pooled.neighbours[VERTICAL], 1, 1e-12) &&
			  near(stats.pooled.neighbours[DIAGONAL], -1, 1e-12),
		  "adjacent pixels of stripes");
	free(stats.spectrum.cells);
	free(image.samples);
}

static void test_difference(void)
{
	struct image a = { 4, 1, 1, (uint8_t[]){ 0, 255, 9, 100 }, 255 };
	struct image b = { 4, 1, 1, (uint8_t[]){ 255, 0, 9, 151 }, 255 };
	struct difference result = picture_difference_of(&a, &b).pooled;
	struct image high = image_new(256, 256, 1), low = image_like(&high);

	ktap_test(result.npcr == 75 && near(result.uaci, 55, 1e-12),
		  "NPCR and UACI of four pixels");

	for (size_t i = 0; i < image_size(&high); i++) {
		high.samples[i] = i >> 8;
		low.samples[i] = i;
	}
	result = picture_difference_of(&high, &low).pooled;
	ktap_test(near(result.npcr, IDEAL_NPCR, 1e-9) &&
			  near(result.uaci, IDEAL_UACI, 1e-9) &&
			  near(result.uaci, 33.4635, 1e-4) &&
			  result.npcr_p == 1 && near(result.uaci_p, 1, 1e-9),
		  "all pairs of bytes give the ideal NPCR and UACI");
	free(high.samples);
	free(low.samples);
}

/* The wave has five cycles across and minus three down, whatever the size. */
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

static void test_entropy_moments(void)
{
	struct moments published = entropy_moments(1936, 256);
	struct moments coin = entropy_moments(2, 2);

	ktap_test(near(published.mean, 7.902469317, 1e-9) &&
			  near(published.deviation, 0.008694225, 2e-9),
		  "the entropy of 1936 random bytes, as Wu and others give it");
	ktap_test(near(coin.mean, 0.5, 1e-12) &&
			  near(coin.deviation, 0.5, 1e-12),
		  "that of two coins");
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
		difference = picture_difference_of(&a, &b).pooled;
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

static void fill_uniformly(struct image *image)
{
	uint32_t *words = allocate(image_samples(image), sizeof(*words));

	random_fill(words, image_samples(image) * sizeof(*words));
	for (size_t i = 0; i < image_samples(image); i++)
		image_set(image, i, words[i] % (image->max + 1));
	free(words);
}

/* Adds to each test's @failures, and last to the verdict's, at each level. */
static void judge_noise(double failures[][TESTS + 1], const struct image *plain)
{
	struct image cipher = image_like(plain), second = image_like(plain);
	struct picture_difference change;
	struct judgement judgement;
	struct picture_stats stats;

	fill_uniformly(&cipher);
	fill_uniformly(&second);
	change = picture_difference_of(&cipher, &second);
	picture_measure(&stats, &cipher);
	judgement = judge_cipher(&cipher, &stats, plain, &change, &second);
	for (size_t level = 0; level < ARRAY_SIZE(levels); level++) {
		for (int i = 0; i < TESTS; i++)
			failures[level][i] += judgement.p[i] < levels[level];
		failures[level][TESTS] += judgement.overall_p < levels[level];
	}
	free(stats.spectrum.cells);
	free(cipher.samples);
	free(second.samples);
}

/* Returns whether no count is significantly above its level's share. */
static bool within_levels(double failures[][TESTS + 1], size_t trials)
{
	bool good = true;

	for (size_t level = 0; level < ARRAY_SIZE(levels); level++) {
		double *counts = failures[level], most = 0;

		for (int i = 0; i <= TESTS; i++)
			most = fmax(most, counts[i]);
		ktap_note(
			"at %g, of %zu: the verdict failed %g, and no test more than %g",
			levels[level], trials, counts[TESTS], most);
		good &= most <= trials * levels[level] ||
			binomial_p(most, trials, levels[level]) > 1e-4;
	}
	return good;
}

/* LEVEL_TRIALS=N multiplies the trials, for a closer look at the tails. */
static void test_level(void)
{
	static const struct {
		size_t width, height, channels, white, trials;
	} shapes[] = {
		{ 11, 11, 1, 1, 200 },	   { 12, 12, 3, 3, 100 },
		{ 150, 1, 1, 15, 200 },	   { 11, 11, 3, 255, 60 },
		{ 36, 36, 1, 250, 100 },   { 36, 36, 3, 255, 30 },
		{ 72, 72, 1, 4095, 20 },   { 36, 36, 3, 65535, 5 },
		{ 144, 144, 1, 65535, 5 }, { 256, 256, 1, 1, 3 },
		{ 256, 256, 3, 255, 1 },
	};
	size_t times = strtoul(getenv("LEVEL_TRIALS") ?: "1", NULL, 10),
	       total = 0;
	double all[ARRAY_SIZE(levels)][TESTS + 1] = { 0 };

	for (size_t s = 0; s < ARRAY_SIZE(shapes); s++) {
		double failures[ARRAY_SIZE(levels)][TESTS + 1] = { 0 };
		size_t trials = shapes[s].trials * times;
		struct image plain = { 0 };

		image_allocate(&plain, shapes[s].width, shapes[s].height,
			       shapes[s].channels, shapes[s].white);
		for (size_t i = 0; i < image_samples(&plain); i++)
			image_set(&plain, i, i / 7 % (plain.max + 1));
		for (size_t trial = 0; trial < trials; trial++)
			judge_noise(failures, &plain);
		ktap_test(within_levels(failures, trials),
			  "noise keeps to the level: %zu x %zu x %zu, white %u",
			  plain.width, plain.height, plain.channels, plain.max);
		for (size_t level = 0; level < ARRAY_SIZE(levels); level++)
			for (int i = 0; i <= TESTS; i++)
				all[level][i] += failures[level][i];
		total += trials;
		free(plain.samples);
	}
	ktap_test(within_levels(all, total) && all[0][TESTS],
		  "so it does over all of them, and does fail at times");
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

static void test_formulas(void)
{
	char text[64] = "";
	FILE *file = fmemopen(text, sizeof(text), "w");

	put_csv_string(file, "=1+1");
	put_csv_string(file, "@a");
	put_csv_string(file, "a=b");
	fclose(file);
	ktap_test(!strcmp(text, "\"'=1+1\"\"'@a\"\"a=b\""),
		  "no text in a CSV file is a formula");
}

int main(void)
{
	test_tails();
	test_families();
	test_uniformity();
	test_correlation();
	test_difference();
	test_spectrum();
	test_entropy_moments();
	test_calibration();
	test_level();
	test_dynamics();
	test_formulas();
	return ktap_finish();
}
