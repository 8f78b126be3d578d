// SPDX-License-Identifier: GPL-2.0-only
/* The findings command, with its tests of misuse and of the step count. */
#include "commands/findings/findings.h"

#define SWEEP_BYTES (512 * KIB)

static const uint32_t swept_steps[] = {
	8, 16, 32, 64, 128, 256, 512, 1024, 3000
};

/* The last sweep is the control's. */
#define SWEEPS (ARRAY_SIZE(swept_steps) + 1)

struct sweep {
	struct cipher cipher;
	struct keystream_search keystream;
	struct avalanche next;
};

static void find_misuse(struct lorenz_engine *engine)
{
	struct cipher ciphers[KERNEL_VARIANTS + 1];

	for (unsigned int i = 0; i < KERNEL_VARIANTS; i++)
		ciphers[i] = kernel_cipher(engine, i);
	ciphers[KERNEL_VARIANTS] = chacha20;

	progress_stage("Tampering and reuse", 0);
	page_section("Tampering goes undetected");
	put_tampering(ciphers, ARRAY_SIZE(ciphers));
	page_section("What a reused IV reveals");
	put_iv_reuse(ciphers, ARRAY_SIZE(ciphers));
}

static void draw_sweeps(const struct sweep *sweeps)
{
	FILE *data;

	figure_begin("steps", 1, 1, 640, 340);
	data = figure_plot("The byte after a changed plaintext bit",
			   "Euler steps per byte", "unchanged, over chance",
			   "steps,over_chance,standard_error");
	for (size_t i = 0; i < ARRAY_SIZE(swept_steps); i++) {
		const struct avalanche *next = &sweeps[i].next;
		double ratio = equal_over_chance(next, 1);

		fprintf(data, "%u,%.4f,%.4f\n", swept_steps[i], ratio,
			ratio / sqrt(next->equal_bytes[1]));
	}
	figure_script(
		"set logscale x 2; set xrange [6:4000]; set yrange [0:*]\n"
		"set xtics (8, 16, 32, 64, 128, 256, 512, 1024, 3000)\n"
		"set key top right\n"
		"plot 1 lt %d dt 2 title 'a well-mixed cipher', \\\n"
		"\tdata skip 1 using 1:2:(2 * $3) with yerrorlines \\\n"
		"\tlt %d pt 7 title 'plorenzN'\n",
		PLAIN_LINE, CIPHER_LINE);
	figure_finish(
		"Few steps do not hide a small change of plaintext. The bars are two standard errors.");
}

static void add_sweep(struct table *table, const struct sweep *sweep,
		      double exponent)
{
	const struct keystream_search *keystream = &sweep->keystream;
	uint32_t steps = sweep->cipher.variant.steps;
	struct family all = { 0 };

	for (int i = 0; i < KEYSTREAM_TESTS; i++)
		family_add(&all, family_p(&keystream->families[i]));
	table_row(table, "%s\t%.2f\t%.5f\t%.2f\t%.2g\t%.2f\t%.2g",
		  sweep->cipher.name,
		  steps ? bits_of_growth(exponent, steps) : NAN,
		  uniformity_of(keystream->counts, BYTE_VALUES).entropy,
		  100 * even_share(keystream->counts), family_p(&all),
		  equal_over_chance(&sweep->next, 1), equal_p(&sweep->next, 1));
}

static void find_steps(struct lorenz_engine *engine)
{
	struct sweep *sweeps = allocate(SWEEPS, sizeof(*sweeps));
	struct table *table = table_new(
		"steps",
		"Cipher\tBits a byte\tEntropy\tEven (%)\tp of keystream\tNext unchanged\tp of next");
	double exponent = cipher_lyapunov_exponent();

	progress_stage("The step count", 0);
	for (size_t i = 0; i < SWEEPS; i++) {
		struct sweep *sweep = &sweeps[i];

		sweep->cipher = chacha20;
		if (i < ARRAY_SIZE(swept_steps))
			sweep->cipher = cipher_of(engine, swept_steps[i], true);
		keystream_search(&sweep->keystream, &sweep->cipher,
				 &paper_keying, 0, SWEEP_BYTES);
		sweep->next = next_byte_trial;
		avalanche_measure(&sweep->next, &sweep->cipher);
		add_sweep(table, sweep, exponent);
	}

	page_section("The step count");
	page_text(
		"The first column is how much a small difference in the state grows with each\n"
		"byte. The next three are of %zu KiB of keystream, whose p allows for all of\n"
		"its tests. The last two say how often, over chance, the byte after a changed\n"
		"plaintext bit is unchanged, in %zu pairs; ChaCha20 has no feedback.\n",
		SWEEP_BYTES / KIB, sweeps[0].next.pairs);
	page_table(table);
	if (output_wanted())
		draw_sweeps(sweeps);
	free(sweeps);
}

void findings_command(const struct options *options)
{
	struct findings findings = {
		.engine = options->engine,
		.image = input_image(options),
		.evidence = table_new("evidence",
				      "Topic\tExpected\tMeasured\tAgrees"),
	};

	begin_results(options, "findings",
		      "The paper as printed, and what the repairs leave");
	find_dynamics(&findings);
	find_keystream(&findings);
	find_misuse(options->engine);
	find_steps(options->engine);
	describe_run(options, "several");

	page_summary("The evidence for each departure from the paper");
	page_text(
		"The figures on which the cipher was designed, beside this run's. A share\n"
		"of diverging starts agrees within two points, the others more closely.\n");
	page_table(findings.evidence);
	put_image_changes(&findings.image, 1);
	page_finish();
	if (!output_wanted() && !options->quiet)
		notice("add -o DIR for a page with the pictures");
	free(findings.image.samples);
}
