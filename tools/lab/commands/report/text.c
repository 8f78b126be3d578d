// SPDX-License-Identifier: GPL-2.0-only
/* The report's sections on a text: histograms, entropy and autocorrelation. */
#include <sodium.h>

#include "commands/report/report.h"
#include "measure/picture.h"

#define LAGS 32

enum {
	PLAIN,
	FIRST,
	SECOND,
	CONTROL,
	NOISE,
	SIGNALS
};

struct signal {
	const char *title, *paper_entropy;
	int line;
	uint8_t *data;
	uint64_t counts[BYTE_VALUES];
	struct uniformity uniformity;
	double correlations[LAGS];
};

static void make_signals(struct signal *signals, const struct report *report)
{
	size_t size = report->text.size;
	struct message messages[2];
	struct keying nudged;

	keying_nudge(&nudged, &report->keying);
	signals[PLAIN].data = report->text.data;
	for (int i = FIRST; i < SIGNALS; i++)
		signals[i].data = duplicate(report->text.data, size);
	messages[0] = keyed_message(&report->keying, signals[FIRST].data, size);
	messages[1] = keyed_message(&nudged, signals[SECOND].data, size);
	report->cipher.run(&report->cipher, messages, 2);
	sodium_memzero(&nudged, sizeof(nudged));
	cipher_run(&chacha20, &report->keying, signals[CONTROL].data, size,
		   false);
	random_fill(signals[NOISE].data, size);

	for (struct signal *s = signals; s < signals + SIGNALS; s++) {
		count_bytes(s->counts, s->data, size);
		s->uniformity = uniformity_of(s->counts, BYTE_VALUES);
		for (size_t lag = 0; lag < LAGS; lag++)
			s->correlations[lag] = autocorrelation(s->data, size,
							       lag);
	}
}

static void draw_histograms(const struct signal *signals)
{
	figure_begin("text-histograms", 2, 2, FIGURE_WIDTH, 250);
	for (int i = PLAIN; i <= CONTROL; i++)
		figure_bars(signals[i].title, "byte value", signals[i].counts,
			    BYTE_VALUES, 0, signals[i].line);
	figure_finish(
		"The paper's Figure 2: how often each byte occurs. Each panel has its own scale.");
}

static void put_entropy(struct report *report, const struct signal *signals)
{
	struct table *table = table_new(
		"entropy",
		"Data\tPaper, on its book\tEntropy (bits)\tChi-square\tp");
	struct image first = { report->text.size, 1, 1, signals[FIRST].data,
			       UINT8_MAX };
	struct image second = { report->text.size, 1, 1, signals[SECOND].data,
				UINT8_MAX };
	struct difference apart = picture_difference_of(&first, &second).pooled;
	struct family flat = { 0 }, unrelated = { 0 };

	for (const struct signal *s = signals; s < signals + SIGNALS; s++)
		table_row(table, "%s\t%s\t%.5f\t%.1f\t%.2g", s->title,
			  s->paper_entropy, s->uniformity.entropy,
			  s->uniformity.chi_square, s->uniformity.p);
	page_table(table);

	family_add(&flat, signals[FIRST].uniformity.p);
	family_add(&flat, signals[SECOND].uniformity.p);
	table_claim(report->claims, "A text's ciphertext has a flat histogram",
		    "entropy 4.5 to 8", verdict_of(report, &flat),
		    "entropy %.2f to %.4f, p = %.2g",
		    signals[PLAIN].uniformity.entropy,
		    signals[FIRST].uniformity.entropy, family_p(&flat));
	if (flat.tests)
		family_add(&unrelated, apart.npcr_p);
	table_claim(report->claims,
		    "Close passwords give unrelated ciphertexts",
		    "the histograms differ", verdict_of(report, &unrelated),
		    "%.2f%% of bytes differ (ideal %.2f%%), p = %.2g",
		    apart.npcr, IDEAL_NPCR, family_p(&unrelated));
}

static void draw_matrices(const struct signal *signals)
{
	static const int shown[] = { PLAIN, FIRST, NOISE, CONTROL };
	double matrix[LAGS * LAGS];
	struct heat_map map = {
		.values = matrix,
		.columns = LAGS,
		.rows = LAGS,
		.cell_width = 1,
		.cell_height = 1,
		.low = -0.05,
		.high = 0.05,
		.x_label = "offset i (bytes)",
		.y_label = "offset j (bytes)",
		.label = "correlation",
		.diverging = true,
	};

	figure_begin("autocorrelation", 2, 2, 860, 340);
	for (size_t n = 0; n < ARRAY_SIZE(shown); n++) {
		const struct signal *signal = &signals[shown[n]];

		for (int i = 0; i < LAGS * LAGS; i++)
			matrix[i] =
				signal->correlations[abs(i / LAGS - i % LAGS)];
		figure_heat_map(signal->title, &map);
	}
	figure_finish(
		"The paper's Figure 3: autocorrelation matrices. The diagonal is 1, beyond the scale.");
}

static void put_correlations(struct report *report,
			     const struct signal *signals)
{
	struct table *table = table_new(
		"autocorrelation", "Data\tStrongest correlation\tAt lag\tp");

	for (int i = 0; i < SIGNALS; i++) {
		const double *correlations = signals[i].correlations;
		struct family lags = { 0 };
		int worst = 1;

		for (int lag = 1; lag < LAGS; lag++) {
			double pairs = (double)report->text.size - lag;

			family_add(&lags,
				   correlation_p(correlations[lag], pairs));
			if (fabs(correlations[lag]) > fabs(correlations[worst]))
				worst = lag;
		}
		table_row(table, "%s\t%.5f\t%d\t%.2g", signals[i].title,
			  correlations[worst], worst, family_p(&lags));
		if (i == FIRST)
			table_claim(
				report->claims,
				"The autocorrelation is that of white noise",
				"a figure", verdict_of(report, &lags),
				"at most %.4f over %d lags, p = %.2g",
				fabs(correlations[worst]), LAGS - 1,
				family_p(&lags));
	}
	page_table(table);
}

void report_text(struct report *report)
{
	struct signal signals[SIGNALS] = {
		[PLAIN] = { "Plaintext", "4.5", PLAIN_LINE },
		[FIRST] = { "Ciphertext, password " PASSWORD, "8",
			    CIPHER_LINE },
		[SECOND] = { "Ciphertext, password " OTHER_PASSWORD, "8",
			     CIPHER_LINE },
		[CONTROL] = { "ChaCha20", "n/a", CONTROL_LINE },
		[NOISE] = { "White noise", "n/a", OTHER_LINE },
	};

	if (report->options->key_file) {
		signals[FIRST].title = "Ciphertext, your key";
		signals[SECOND].title = "Ciphertext, its last bit flipped";
	}
	progress_stage("The text", 2 * report->text.size);
	make_signals(signals, report);

	page_section("Text");
	page_text(
		"The text has %zu bytes, and is encrypted under %s. Chi-square\n"
		"compares a histogram with a flat one, has 255 degrees of freedom, and needs\n"
		"1280 bytes. No finite sample of noise has an entropy of quite 8.\n",
		report->text.size, iv_name(report->options));
	draw_histograms(signals);
	put_entropy(report, signals);

	page_section("Autocorrelation");
	page_text(
		"The paper does not define its matrices. Here cell (i, j) is the correlation\n"
		"of the bytes at t + i and t + j, over all t. Each p allows for %d lags.\n",
		LAGS - 1);
	draw_matrices(signals);
	put_correlations(report, signals);
	for (int i = FIRST; i < SIGNALS; i++)
		free(signals[i].data);
}
