// SPDX-License-Identifier: GPL-2.0-only
/* The report's section on what one changed bit of key, IV or text does. */
#include "commands/report/report.h"

#define CHANGES 3
#define PAIRS 512

static const char *const change_names[CHANGES] = {
	[CHANGE_KEY] = "Key",
	[CHANGE_IV] = "IV",
	[CHANGE_PLAINTEXT] = "Plaintext",
};

struct trial {
	struct avalanche cipher, control;
};

static void run_trial(struct trial *trial, const struct cipher *cipher)
{
	trial->control = trial->cipher;
	avalanche_measure(&trial->cipher, cipher);
	avalanche_measure(&trial->control, &chacha20);
}

static void draw_trials(const struct trial *trials, const char *name)
{
	figure_begin("avalanche", CHANGES, 1, FIGURE_WIDTH, 330);
	for (int i = 0; i < CHANGES; i++) {
		FILE *data;

		data = figure_plot(change_names[i],
				   i == CHANGE_PLAINTEXT ?
					   "bytes after the change" :
					   "bytes from the start",
				   "ciphertext bits changed (%)",
				   "distance,cipher,chacha20");
		for (size_t d = 0; d < MAX_DISTANCES; d++)
			fprintf(data, "%zu,%.2f,%.2f\n", d,
				100 * flipped_share(&trials[i].cipher, d),
				100 * flipped_share(&trials[i].control, d));
		figure_script(
			"set xrange [-20:%d]; set xtics 256; set yrange [-3:72]\n"
			"set key top left samplen 2 reverse Left\n"
			"plot data skip 1 using 1:3 with lines lt %d title '%s', \\\n"
			"\tdata skip 1 using 1:2 with lines lt %d title '%s'\n",
			MAX_DISTANCES, CONTROL_LINE, chacha20.name, CIPHER_LINE,
			name);
	}
	figure_finish("The effect of one changed bit, by distance from it.");
}

static void add_row(struct table *table, const struct avalanche *avalanche,
		    const char *name)
{
	struct family family = avalanche_tests(avalanche);

	table_row(table, "%s\t%s\t%.1f\t%.1f\t%.1f\t%.1f\t%.1f\t%.2g",
		  change_names[avalanche->change], name,
		  100 * flipped_share(avalanche, 0),
		  100 * flipped_share(avalanche, 1),
		  100 * flipped_share(avalanche, 2),
		  100 * flipped_share(avalanche, 256),
		  100 * flipped_share(avalanche, 512), family_p(&family));
}

static void put_trials(struct report *report, const struct trial *trials)
{
	struct table *table = table_new(
		"avalanche",
		"Change\tCipher\tAt 0 (%)\tAt 1 (%)\tAt 2 (%)\tAt 256 (%)\tAt 512 (%)\tp");
	struct family starts = { 0 };

	for (int i = 0; i < CHANGES; i++) {
		struct family family = avalanche_tests(&trials[i].cipher);

		add_row(table, &trials[i].cipher, report->cipher.name);
		add_row(table, &trials[i].control, chacha20.name);
		if (i != CHANGE_PLAINTEXT)
			family_add(&starts, family_p(&family));
	}
	page_table(table);
	table_claim(
		report->claims, "One bit of key or IV changes half of all bits",
		"not tested", verdict_of(report, &starts),
		"%.1f%% and %.1f%% in the first byte; over %d bytes, p = %.2g",
		100 * flipped_share(&trials[CHANGE_KEY].cipher, 0),
		100 * flipped_share(&trials[CHANGE_IV].cipher, 0),
		MAX_DISTANCES, family_p(&starts));
}

static void put_next_byte(struct report *report, const struct trial *next,
			  const struct avalanche *far)
{
	struct table *table = table_new(
		"next_byte", "Cipher\tNext byte unchanged, over chance\tp");
	struct family family = avalanche_tests(far);
	size_t reach = far->distances - 1;

	page_text(
		"A closer look at the byte just after a changed plaintext bit, in %zu\n"
		"pairs. A cipher that has mixed the change in leaves that byte as it was\n"
		"once in 256 times. ChaCha20 does not feed plaintext back, and always does.\n",
		next->cipher.pairs);
	table_row(table, "%s\t%.2f\t%.2g", report->cipher.name,
		  equal_over_chance(&next->cipher, 1),
		  equal_p(&next->cipher, 1));
	table_row(table, "%s\t%.2f\t%.2g", chacha20.name,
		  equal_over_chance(&next->control, 1),
		  equal_p(&next->control, 1));
	page_table(table);

	while (reach && !far->flipped_bits[reach])
		reach--;
	family_add(&family, equal_p(&next->cipher, 1));
	table_claim(
		report->claims, "A plaintext change scrambles all that follows",
		"no similar blocks remain", verdict_of(report, &family),
		"it reaches %zu of %zu bytes; the next is unchanged %.2f times as often as by chance",
		reach, far->distances - 1, equal_over_chance(&next->cipher, 1));
}

void report_avalanche(struct report *report)
{
	struct trial *trials = allocate(CHANGES + 1, sizeof(*trials));
	uint64_t work = 0;

	for (int i = 0; i < CHANGES; i++)
		trials[i].cipher = (struct avalanche){ i, PAIRS,
						       MAX_DISTANCES };
	trials[CHANGES].cipher = next_byte_trial;
	for (int i = 0; i <= CHANGES; i++)
		work += avalanche_work(&trials[i].cipher);
	progress_stage("Avalanche", work);
	for (int i = 0; i <= CHANGES; i++)
		run_trial(&trials[i], &report->cipher);

	page_section("Avalanche");
	page_text(
		"Each curve is the mean of %d pairs of random messages that differ in one\n"
		"bit of the key, the IV or plaintext byte %d. The ideal is 50%%. Each p allows\n"
		"for tests of the changed bits and of the equal bytes at every distance.\n",
		PAIRS, CHANGED_BYTE);
	draw_trials(trials, report->cipher.name);
	put_trials(report, trials);
	put_next_byte(report, &trials[CHANGES],
		      &trials[CHANGE_PLAINTEXT].cipher);
	free(trials);
}
