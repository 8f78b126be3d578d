// SPDX-License-Identifier: GPL-2.0-only
/*
 * The compare command: the user's cipher images beside ours and the control's,
 * and the verdicts on them.
 */
#include <sodium.h>

#include "commands/gallery/gallery.h"

#define YOUR_TITLE "Your cipher"

/* The operands name the files in this order. */
enum {
	PLAIN,
	CIPHER,
	SECOND_CIPHER,
	FILES
};

struct files {
	size_t count;
	char *const *paths;
	/* The gallery gets these. The plain one has 8 bits, the others up to 8. */
	struct image images[FILES];
	/* The verdicts get these copies, at the cipher image's own depth. */
	struct image own[FILES];
};

static const char *kind_of(const struct image *image)
{
	return image_has_colour(image) ? "RGB" : "grey";
}

/*
 * A cipher may pad a picture, and a grey one is often stored and encrypted as
 * RGB. A picture never shrinks or loses its colour.
 */
static void check_fit(const struct files *files, int from, int to)
{
	const struct image *a = &files->images[from], *b = &files->images[to];

	if (a->width <= b->width && a->height <= b->height &&
	    (b->channels == RGB || !image_has_colour(a)))
		return;
	image_tell_notes(a, files->paths[from]);
	image_tell_notes(b, files->paths[to]);
	die("%s has %zu x %zu %s pixels and %s has %zu x %zu %s: they must be alike, but for a cipher's padding",
	    files->paths[from], a->width, a->height, kind_of(a),
	    files->paths[to], b->width, b->height, kind_of(b));
}

static void read_files(struct files *files)
{
	bool rgb = false;

	for (size_t i = 0; i < files->count; i++) {
		struct image *image = &files->images[i];

		*image = image_read(files->paths[i]);
		image_remove_alpha(image, false);
		rgb |= image_has_colour(image);
		if (i != PLAIN && image->lossy)
			image_note(
				image,
				"JPEG has changed its samples, so they are not the cipher's own: save it as PNG.");
	}
	check_fit(files, PLAIN, CIPHER);
	if (!rgb && files->images[PLAIN].channels == RGB &&
	    files->images[CIPHER].channels == RGB)
		image_note_loss(
			&files->images[CIPHER],
			"Its channels may be equal from one keystream for all three: try a colour picture.");
	if (files->count > SECOND_CIPHER) {
		check_fit(files, CIPHER, SECOND_CIPHER);
		check_fit(files, SECOND_CIPHER, CIPHER);
		files->images[CIPHER].incomplete |=
			files->images[SECOND_CIPHER].incomplete;
	}
	for (size_t i = 0; i < files->count; i++)
		image_choose_colours(&files->images[i], rgb);
}

/*
 * The depth is that of the cipher image's file, unless no picture fills it. The
 * plain one has a say, so that a cipher which loses bits is not let off.
 */
static void choose_depths(struct files *files)
{
	unsigned int white = 1;

	for (size_t i = 0; i < files->count; i++)
		white = max_size(white, image_white_in_use(&files->images[i]));
	if (white > 2 * files->images[CIPHER].max)
		image_note_loss(
			&files->images[CIPHER],
			"It has fewer bits than another of the pictures, which was reduced to match.");
	white = min_size(white, files->images[CIPHER].max);
	for (size_t i = 0; i < files->count; i++) {
		struct image *image = &files->images[i], *own = &files->own[i];

		*own = image_copy(image);
		if (white == UINT8_MAX)
			image_to_8_bits(own);
		image_set_white(own, white);
		if (i != PLAIN && white < UINT8_MAX)
			image_set_white(image, white);
		else
			image_to_8_bits(image);
		if (white > UINT8_MAX)
			image_note(
				image,
				"The verdicts, and the rows marked so, take it at %u bits instead.",
				image_bits(own));
	}
}

/* Puts the cipher images among @images in the gallery, which takes the first. */
static void add_yours(struct gallery *gallery, int place, const char *title,
		      struct image images[FILES], const struct image *plain)
{
	struct picture *picture = &gallery->pictures[place];

	picture->title = title;
	picture->image = images[CIPHER];
	if (image_pixels(plain) == image_pixels(&picture->image))
		picture->plain = plain;
	if (images[SECOND_CIPHER].samples)
		gallery->yours[place == DEEP_PICTURE] = (struct sensitivity){
			.change = "Your change",
			.cipher = title,
			.difference = picture_difference_of(
				&images[CIPHER], &images[SECOND_CIPHER]),
		};
	images[CIPHER].samples = NULL;
}

#define PARTLY_PASSES "passes what was tested"

/* The columns of p-values come in this order. */
enum {
	YOURS,
	OURS,
	CONTROL,
	JUDGED
};

/* results.json has the verdicts in this order. */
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
			double r = correlation_of(plain, &picture->image, c, 0,
						  0);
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

/*
 * Ends the page with the tests of the user's cipher, and sums up. @plain, and
 * the @second cipher image if there is one, are at the depth of that cipher.
 */
static void put_verdicts(const struct gallery *gallery,
			 const struct image *plain, const struct image *second,
			 const struct options *options)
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

void compare_command(const struct options *options)
{
	struct cipher ours = named_cipher(options, options->cipher ?: "lorenz");
	struct files files = { options->operand_count, options->operands };
	const struct image *plain = &files.images[PLAIN],
			   *own = &files.own[PLAIN];
	struct gallery *gallery;
	struct keying keying;
	char *deep_title;

	if (files.count <= CIPHER)
		die_usage("compare needs a plain image and its cipher image");
	input_keying(options, &keying);
	read_files(&files);
	choose_depths(&files);
	begin_results(options, "compare",
		      "Your cipher image, beside two others");

	gallery = gallery_new(plain, &ours, RIVAL_PICTURE, &keying);
	sodium_memzero(&keying, sizeof(keying));
	gallery->pictures[RIVAL_PICTURE].title = ours.name;
	add_yours(gallery, TESTED_PICTURE, YOUR_TITLE, files.images,
		  own->max > UINT8_MAX ? plain : own);
	deep_title = new_string(YOUR_TITLE ", %u bits", image_bits(own));
	if (own->max > UINT8_MAX)
		add_yours(gallery, gallery->count++, deep_title, files.own,
			  own);
	gallery_measure(gallery);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. %s and ChaCha20 encrypt its\n"
		"samples row by row, at 8 bits each, under %s and %s.\n",
		plain->width, plain->height, image_kind(plain), ours.name,
		key_name(options), iv_name(options));
	put_gallery(gallery, options->alpha);
	put_verdicts(gallery, own, &files.own[SECOND_CIPHER], options);
	put_image_changes(files.images, files.count);
	page_finish();
	gallery_free(gallery);
	free(deep_title);
	for (size_t i = 0; i < files.count; i++) {
		free(files.images[i].samples);
		free(files.own[i].samples);
	}
}
