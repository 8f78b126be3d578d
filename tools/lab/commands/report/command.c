// SPDX-License-Identifier: GPL-2.0-only
/* The report command, which runs the paper's experiments and sums them up. */
#include <sodium.h>

#include "commands/report/report.h"

static void report_integrity(struct report *report)
{
	const struct cipher ciphers[] = { report->cipher, chacha20 };
	size_t damaged;

	progress_stage("Integrity", 0);
	page_section("Integrity");
	put_tampering(ciphers, ARRAY_SIZE(ciphers));
	damaged = damaged_bytes(&report->cipher, MISUSE_SIZE - 1);
	table_claim(
		report->claims, "An altered ciphertext is detected",
		"any change makes a huge one", verdict_if(damaged > 1),
		"it decrypts without error; altering its last byte changes %zu of %d",
		damaged, MISUSE_SIZE);
}

void report_command(const struct options *options)
{
	struct report report = {
		.options = options,
		.cipher = named_cipher(options, options->cipher ?: "lorenz"),
	};
	char *title;

	if (!options->output)
		die_usage("report needs -o DIR");
	input_keying(options, &report.keying);
	report.text = input_text(options);
	report.image = input_image(options);
	title = new_string("The paper's experiments on %s", report.cipher.name);
	begin_results(options, "report", title);
	report.claims = table_new("claims", "Claim\tPaper\tMeasured\tVerdict");

	report_attractor(&report);
	report_text(&report);
	report_image(&report);
	report_avalanche(&report);
	report_integrity(&report);
	report_speed(&report);
	table_claim(report.claims, "The cipher is secure", "more so than AES",
		    (struct verdict){ "not shown", TONE_UNDECIDED },
		    "no test here can show that");
	describe_run(options, report.cipher.name);

	page_summary("Which claims hold");
	page_table(report.claims);
	page_text(
		"A statistical claim holds if its tests give p >= %g, after Bonferroni's\n"
		"correction for their number. Passing is weak evidence: 'lorenz-lab bias'\n"
		"looks closer, and 'lorenz-lab findings' tries the paper as printed.\n"
		"'lorenz-lab recover' finds the key of a 16-step variant whose IV is reused.\n",
		options->alpha);
	put_image_changes(&report.image, 1);
	page_finish();
	sodium_memzero(&report.keying, sizeof(report.keying));
	free(title);
	free(report.text.data);
	free(report.image.samples);
}
