// SPDX-License-Identifier: GPL-2.0-only
/* Evidence about the keystream: the selectors, the low bit and the rest. */
#include "cipher/scalar.h"
#include "commands/findings/findings.h"

#define MERGE_KEYS 1001
#define MERGE_LIMIT 1000

#define MODEL_KEYS 16
#define MODEL_BYTES 4096
#define CIPHER_BYTES MIB

#define PICTURE_SIDE 320
#define PARITY_STEPS 4000000

#define MANTISSA_BITS 52
#define DECIMALS 13

static void start_randomly(struct paper_model *model, unsigned int repairs)
{
	uint8_t key[PASSWORD_SIZE];

	random_fill(key, sizeof(key));
	paper_start(model, key, sizeof(key), repairs);
}

static void find_merging(struct findings *findings)
{
	double bytes[MERGE_KEYS], mean = 0;
	int parted = 0;

	for (int n = 0; n < MERGE_KEYS; n++) {
		struct paper_model model;

		start_randomly(&model, 0);
		for (bytes[n] = 1;
		     !paper_merged(&model) && bytes[n] < MERGE_LIMIT;
		     bytes[n]++)
			paper_encrypt(&model, 0);
		mean += bytes[n] / MERGE_KEYS;
		for (int later = 0; later < 4; later++) {
			paper_encrypt(&model, n);
			parted += !paper_merged(&model);
		}
	}
	qsort(bytes, MERGE_KEYS, sizeof(*bytes), compare_doubles);

	table_claim(
		findings->evidence, "The printed selectors merge for good",
		"after about 8 bytes",
		agrees_if(fabs(mean - 8) < 1.5 && !parted),
		"from byte %.1f on average (median %.0f, %d keys); %d parted again",
		mean, bytes[MERGE_KEYS / 2], MERGE_KEYS, parted);
}

static void count_model(uint64_t counts[BYTE_VALUES], unsigned int repairs)
{
	for (int n = 0; n < MODEL_KEYS; n++) {
		struct paper_model model;

		start_randomly(&model, repairs);
		for (int i = 0; i < MODEL_BYTES; i++)
			counts[paper_encrypt(&model, 0)]++;
	}
}

static void add_keystream(struct table *table, const char *name,
			  const uint64_t counts[BYTE_VALUES])
{
	struct uniformity result = uniformity_of(counts, BYTE_VALUES);

	table_row(table, "%s\t%.0f\t%.2f\t%.4f\t%.2g", name, result.samples,
		  100 * even_share(counts), result.entropy, result.p);
}

static void find_selectors(struct findings *findings)
{
	static const char *const names[] = {
		[0] = "As printed",
		[REPAIR_DISTINCT_SELECTORS] = "With distinct selectors",
		[REPAIR_NEIGHBOUR_BYTE] = "With the neighbour's byte",
		[REPAIR_DISTINCT_SELECTORS |
			REPAIR_NEIGHBOUR_BYTE] = "With both",
	};
	struct table *table = table_new(
		"selectors", "Keystream\tBytes\tEven (%)\tEntropy (bits)\tp");
	const struct cipher ciphers[] = {
		kernel_cipher(findings->engine, KERNEL_LORENZ), chacha20
	};
	uint64_t counts[ARRAY_SIZE(names)][BYTE_VALUES] = { 0 };
	struct keystream_search real[ARRAY_SIZE(ciphers)] = { 0 };
	double printed, entropy, distinct, both;

	for (unsigned int repairs = 0; repairs < ARRAY_SIZE(names); repairs++) {
		count_model(counts[repairs], repairs);
		add_keystream(table, names[repairs], counts[repairs]);
	}
	for (size_t i = 0; i < ARRAY_SIZE(ciphers); i++) {
		keystream_search(&real[i], &ciphers[i], &paper_keying, 0,
				 CIPHER_BYTES);
		add_keystream(table, ciphers[i].name, real[i].counts);
	}
	page_table(table);

	printed = 100 * even_share(counts[0]);
	entropy = uniformity_of(counts[0], BYTE_VALUES).entropy;
	table_claim(findings->evidence, "The printed keystream",
		    "99.9% even, 6.9 bits of entropy",
		    agrees_if(printed > 99.7 && fabs(entropy - 6.9) < 0.1),
		    "%.2f%% even, %.2f bits, in messages of %d bytes", printed,
		    entropy, MODEL_BYTES);
	distinct = 100 * even_share(counts[REPAIR_DISTINCT_SELECTORS]);
	both = 100 * even_share(real[0].counts);
	table_claim(findings->evidence, "Even bytes after repair",
		    "53% with distinct selectors alone, 50.0% with both",
		    agrees_if(fabs(distinct - 53) < 1 && fabs(both - 50) < 0.2),
		    "%.1f%% and %.2f%%", distinct, both);
}

/* Makes @image black or white by its low bits; returns the share that match. */
static double keep_low_bit(struct image *image, const struct image *plain)
{
	size_t matches = 0;

	for (size_t i = 0; i < image_size(image); i++) {
		image->samples[i] = image->samples[i] & 1 ? 255 : 0;
		matches += image->samples[i] == plain->samples[i];
	}
	return (double)matches / image_size(image);
}

static void find_low_bit(struct findings *findings)
{
	const struct cipher ciphers[] = {
		paper_cipher, kernel_cipher(findings->engine, KERNEL_LORENZ),
		chacha20
	};
	struct table *table = table_new(
		"low_bit", "Cipher\tLow bits equal to the plaintext's (%)");
	struct image plain = image_black_and_white(&findings->image,
						   PICTURE_SIDE);
	struct image images[ARRAY_SIZE(ciphers)], printed;

	for (size_t i = 0; i < ARRAY_SIZE(ciphers); i++) {
		images[i] = image_copy(&plain);
		cipher_run(&ciphers[i], &paper_keying, images[i].samples,
			   image_size(&plain), false);
		if (!i)
			printed = image_copy(&images[i]);
		table_row(table, "%s\t%.2f", ciphers[i].name,
			  100 * keep_low_bit(&images[i], &plain));
	}
	if (output_wanted()) {
		figure_begin("low-bit", 2, 2, 760,
			     figure_image_height(&plain, 360) + TITLE_HEIGHT);
		figure_image("Plaintext", &plain, false);
		figure_image("Ciphertext, the paper as printed", &printed,
			     false);
		figure_image("The lowest bit of that ciphertext", &images[0],
			     false);
		figure_image("The lowest bit under lorenz", &images[1], false);
		figure_finish(
			"The printed cipher's output looks like noise, but its lowest bit is the picture.");
	}
	page_table(table);

	for (size_t i = 0; i < ARRAY_SIZE(ciphers); i++)
		free(images[i].samples);
	free(printed.samples);
	free(plain.samples);
}

static void find_prefixes(struct findings *findings)
{
	const size_t prefix = 100;
	struct cipher lorenz = kernel_cipher(findings->engine, KERNEL_LORENZ);
	size_t printed = reuse_iv(&paper_cipher, prefix, true).common_prefix;
	size_t repaired = reuse_iv(&lorenz, prefix, true).common_prefix;

	table_claim(findings->evidence, "Without an IV",
		    "equal prefixes encrypt equally",
		    agrees_if(printed == prefix && repaired < 4),
		    "%zu of %zu bytes do; %zu under lorenz with two IVs",
		    printed, prefix, repaired);
}

static void find_rounding(void)
{
	struct table *table = table_new("rounding",
					"Conversion\tEven coordinates (%)\tp");
	uint64_t floored = 0, nearest = 0;
	double r[3] = USUAL_START;

	for (int step = 0; step < PARITY_STEPS; step++) {
		double scaled;

		euler_step(r, CIPHER_DT);
		scaled = r[0] * LZ_UNIT;
		floored += !((int64_t)floor(scaled) & 1);
		nearest += !(lz_rint(scaled) & 1);
	}
	page_section("Rounding");
	page_text(
		"The paper takes floor(alpha 1e13); the cipher rounds to nearest. The product\n"
		"has only a few bits after the point, so it is often a tie, and ties go to\n"
		"even. That is a bias which the paper does not have: see 'lorenz-lab bias'.\n"
		"This is x at %d steps of one trajectory.\n",
		PARITY_STEPS);
	table_row(table, "Floor\t%.3f\t%.2g", 100.0 * floored / PARITY_STEPS,
		  binomial_p(floored, PARITY_STEPS, 0.5));
	table_row(table, "Nearest\t%.3f\t%.2g", 100.0 * nearest / PARITY_STEPS,
		  binomial_p(nearest, PARITY_STEPS, 0.5));
	page_table(table);
}

/* Returns how many decimals the kick a' has, by the paper's function g(). */
static int kick_decimals(int password_size)
{
	int third = password_size / 3;

	return ceil(8 * (third + 1) * log10(2));
}

static void find_limits(struct findings *findings)
{
	int largest_k = (MANTISSA_BITS - 14) / 8, largest_k3 = DECIMALS - 3;
	int size = 1;

	table_claim(findings->evidence, "The paper's two ranges for k",
		    "k = 4 satisfies both",
		    agrees_if(largest_k >= 4 && largest_k3 >= 4),
		    "3 to %d, and 1 to %d", largest_k, largest_k3);
	while (kick_decimals(size) <= DECIMALS)
		size++;
	table_claim(findings->evidence, "Password length",
		    "15 bytes no longer fit 13 digits", agrees_if(size == 15),
		    "%d bytes are the first that do not: they need %d", size,
		    kick_decimals(size));
}

void find_keystream(struct findings *findings)
{
	progress_stage("The selectors", 0);
	page_section("The selectors");
	page_text(
		"A keystream byte is the sum of two bytes that two selectors pick from the\n"
		"state. In the paper's Step 3 each selector moves by what it read itself, so\n"
		"once they coincide they never part, and the sum 2R is always even. The model\n"
		"of the paper here has k = (4, 4, 4), lambda = (1, 2, 20) and true Euler\n"
		"steps. The cipher keeps the selectors distinct, and moves each by its\n"
		"neighbour's byte.\n");
	find_merging(findings);
	find_selectors(findings);

	progress_stage("The low bit", 0);
	page_section("The low bit shows through");
	page_text(
		"An even keystream leaves the lowest bit of every byte as it was. The image is\n"
		"made black and white first, like a scanned page, so that this bit is the\n"
		"whole picture.\n");
	find_low_bit(findings);
	find_prefixes(findings);
	find_rounding();
	find_limits(findings);
}
