// SPDX-License-Identifier: GPL-2.0-only
/* The verdicts on the user's cipher, and the tables that say where it fails. */
#include <math.h>

#include "base/progress.h"
#include "commands/gallery/gallery.h"
#include "commands/results.h"
#include "page/page.h"

#define PARTLY_PASSES "passes what was tested"

/* The order of the columns of p-values. */
enum {
	YOURS,
	OURS,
	CONTROL,
	JUDGED
};

/* In the order of results.json. */
static const struct {
	enum test test;
	const char *claim;
} rows[TESTS] = {
	{ TEST_HISTOGRAM, "Every histogram is flat" },
	{ TEST_NEIGHBOURS, "Adjacent pixels are uncorrelated" },
	{ TEST_SPECTRUM, "The spectrum has no peak" },
	{ TEST_LIKENESS, "It is unlike the plain image" },
	{ TEST_SENSITIVITY, "NPCR and UACI are those of noise" },
	{ TEST_CHANNELS, "The channels are unrelated" },
	{ TEST_PLANES, "Every bit plane looks like noise" },
	{ TEST_REPEATS, "No run of samples repeats" },
	{ TEST_PERMUTATION, "It is no shuffle of the plain image" },
	{ TEST_XOR_KEYSTREAM, "The XOR keystream looks like noise" },
	{ TEST_ADDED_KEYSTREAM, "The added keystream looks like noise" },
	{ TEST_SECOND, "The second cipher image is noise too" },
};

static void put_likeness(const struct gallery *gallery)
{
	struct table *table = table_new(
		"likeness",
		"Data\tChannel\tCorrelation\tp\tSamples changed (%)\tp of changed");

	for (int i = 0; i < gallery->count; i++) {
		const struct picture *picture = &gallery->pictures[i];
		const struct image *plain = picture->plain;
		struct picture_difference difference;

		if (!plain)
			continue;
		difference = picture_difference_of(plain, &picture->image);
		for (size_t c = 0; c < plain->channels; c++) {
			double r = channel_correlation(plain, &picture->image,
						       c);
			const struct difference *d = &difference.channel[c];

			table_row(table, "%s\t%s\t%.5f\t%.2g\t%.4f\t%.2g",
				  picture->title, channel_name(gallery, c), r,
				  correlation_p(r, image_pixels(plain)),
				  d->npcr, d->npcr_p);
		}
	}
	page_section("Likeness to the plain image");
	page_text(
		"Each cipher image against the plain one, pixel for pixel. Noise has no\n"
		"correlation with it, and at 8 bits differs in %.4f%% of the samples.\n",
		IDEAL_NPCR);
	page_table(table);
}

static void put_subjects(const struct picture *tested,
			 const struct judgement *judgement)
{
	static const char *const names[SUBJECTS] = { "Cipher image",
						     "XOR keystream",
						     "Added keystream",
						     "Beaufort keystream" };
	struct table *noise = table_new(
		"noise_tests",
		"Data\tHistograms\tNeighbours\tSpectrum\tChannels\tBit planes\tRepeats");
	struct table *planes = table_new("bit_planes", "Data\tBit\tp");
	bool has_planes = has_bit_planes(&tested->image);

	for (int s = 0; s < SUBJECTS; s++) {
		const double *p = judgement->noise_p[s];

		if (s == XOR_KEYSTREAM && !has_planes)
			continue;
		table_row(noise, "%s\t%.2g\t%.2g\t%.2g\t%.2g\t%.2g\t%.2g",
			  names[s], p[TEST_HISTOGRAM], p[TEST_NEIGHBOURS],
			  p[TEST_SPECTRUM], p[TEST_CHANNELS], p[TEST_PLANES],
			  p[TEST_REPEATS]);
		for (unsigned int bit = 0;
		     has_planes && bit < image_bits(&tested->image); bit++)
			table_row(planes, "%s\t%u\t%.2g", names[s], bit,
				  judgement->plane_p[s][bit]);
	}
	page_section("Keystreams and bit planes");
	page_text(
		"The p of each test of your cipher image, and of its keystreams: that image XOR\n"
		"the plain one, less the plain one, and plus the plain one (Beaufort's). The last\n"
		"two share a verdict. Under a good cipher all four are noise, however it works.\n");
	page_table(noise);
	page_text(
		"In each plane, half of the bits should be set, and half should differ from those\n"
		"to their right and below. Bit 0 is the lowest.\n");
	page_table(planes);
}

/* Adds the rows that apply, and counts those of each tone. */
static void add_verdicts(struct table *table, size_t tones[TONES],
			 const struct gallery *gallery,
			 const struct judgement of[JUDGED], double alpha)
{
	const struct picture *tested = gallery_tested(gallery);

	for (int i = 0; i < TESTS; i++) {
		enum test test = rows[i].test;
		enum tone tone = TONE_UNDECIDED;
		const char *words = "too little data";

		if (!test_applies(test, &tested->image) ||
		    ((test == TEST_SENSITIVITY || test == TEST_SECOND) &&
		     !gallery->yours[0].change))
			continue;
		if (of[YOURS].p[test] < alpha) {
			tone = TONE_BAD;
			words = "fails";
		} else if (test >= TEST_LIKENESS && !tested->plain &&
			   !isnan(of[YOURS].p[test])) {
			words = PARTLY_PASSES;
		} else if (!isnan(of[YOURS].p[test]) &&
			   !of[YOURS].partial[test]) {
			tone = TONE_GOOD;
			words = "passes";
		}
		table_row(table, "%s\t%.2g\t%.2g\t%.2g\t%s", rows[i].claim,
			  of[YOURS].p[test], of[OURS].p[test],
			  of[CONTROL].p[test], words);
		table_judge(table, tone);
		tones[tone]++;
	}
}

static void put_overall(const struct judgement of[JUDGED],
			const size_t tones[TONES], bool incomplete,
			double alpha)
{
	struct table *table =
		table_new("overall",
			  "Test\tLevel\tYour p\tLorenz p\tChaCha20 p\tVerdict");
	enum tone tone = tones[TONE_UNDECIDED] || incomplete ? TONE_UNDECIDED :
							       TONE_GOOD;
	const char *words = tone == TONE_GOOD ? "passes" : PARTLY_PASSES;

	if (of[YOURS].overall_p < alpha) {
		tone = TONE_BAD;
		words = "fails";
	} else if (isnan(of[YOURS].overall_p)) {
		words = "too little data";
	} else if (tones[TONE_BAD]) {
		tone = TONE_UNDECIDED;
		words = "inconclusive";
	}
	table_row(table, "All tests together\t%g\t%.2g\t%.2g\t%.2g\t%s", alpha,
		  of[YOURS].overall_p, of[OURS].overall_p,
		  of[CONTROL].overall_p, words);
	table_judge(table, tone);
	page_text(
		"Noise fails each of those tests with a chance of at most %g, after Bonferroni's\n"
		"correction for its channels, planes and directions. The verdict on your cipher\n"
		"is corrected for the number of tests too, so that noise fails it no more often.\n"
		"A failure too narrow for that is inconclusive: try again under another key.\n"
		"The exit status is 0 whatever the verdict.\n",
		alpha);
	page_table(table);
}

void put_verdicts(const struct gallery *gallery, const struct image *plain,
		  const struct image *second, const struct options *options)
{
	const struct picture *pictures[JUDGED] = {
		gallery_tested(gallery), &gallery->pictures[RIVAL_PICTURE],
		&gallery->pictures[CONTROL_PICTURE]
	};
	const struct sensitivity *changes[JUDGED] = {
		&gallery->yours[gallery->count > PICTURES],
		&gallery->sensitivities[KEY_BIT][0],
		&gallery->sensitivities[KEY_BIT][1]
	};
	struct table *table = table_new(
		"verdicts", "Test\tYour p\tLorenz p\tChaCha20 p\tVerdict");
	bool changed = changes[YOURS]->change;
	struct judgement of[JUDGED];
	size_t tones[TONES] = { 0 };

	progress_stage("The verdicts", JUDGED);
	for (int i = 0; i < JUDGED; i++) {
		of[i] = judge_cipher(&pictures[i]->image, &pictures[i]->stats,
				     pictures[i]->plain ?: plain,
				     changed ? &changes[i]->difference : NULL,
				     changed && i == YOURS ? second : NULL);
		progress_add(1);
	}
	put_likeness(gallery);
	put_subjects(pictures[YOURS], &of[YOURS]);
	describe_run(options, pictures[OURS]->title);

	page_summary("Which tests your cipher passes");
	add_verdicts(table, tones, gallery, of, options->alpha);
	page_table(table);
	put_overall(of, tones, pictures[YOURS]->image.incomplete,
		    options->alpha);
	page_text(
		"Your samples were tested as values from 0 to %u. Passing is weak evidence:\n"
		"ciphers that are broken pass too.\n%s%s",
		pictures[YOURS]->image.max,
		changed ?
			"For NPCR and UACI, the other two ciphers had one bit of the key changed.\n"
			"To see each test of your second cipher image, name it before the other.\n" :
			"For NPCR and UACI, name a second cipher image, made after a small change.\n",
		pictures[YOURS]->plain ?
			"" :
			"Your cipher image is padded, so only its top left was set against the plain one.\n");
}
