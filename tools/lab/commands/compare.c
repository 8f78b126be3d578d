// SPDX-License-Identifier: GPL-2.0-only
/* The compare command: the user's cipher images, beside ours and the control's. */
#include <math.h>
#include <sodium.h>
#include <stdlib.h>

#include "base/errors.h"
#include "commands/commands.h"
#include "commands/gallery/sections.h"
#include "commands/inputs.h"
#include "commands/results.h"
#include "image/read.h"
#include "measure/stats.h"
#include "page/page.h"

#define YOURS "Your cipher"

/* In the order of the operands. */
enum {
	PLAIN,
	CIPHER,
	SECOND_CIPHER,
	FILES
};

static const char *const file_names[FILES] = {
	[PLAIN] = "Plain image",
	[CIPHER] = "Cipher image",
	[SECOND_CIPHER] = "Second cipher image",
};

struct files {
	size_t count;
	char *const *paths;
	struct image images[FILES];
	struct notes notes[FILES];
};

static const char *kind_of(const struct raster *raster)
{
	return raster_has_colour(raster) ? "RGB" : "grey";
}

/* A grey picture is often stored, and so encrypted, as RGB; never the reverse. */
static void check_fit(const struct files *files, const struct raster *rasters,
		      int from, int to)
{
	const struct raster *a = &rasters[from], *b = &rasters[to];

	if (a->width == b->width && a->height == b->height &&
	    (raster_colours(b) == RGB || !raster_has_colour(a)))
		return;
	notes_tell(&a->notes, files->paths[from]);
	notes_tell(&b->notes, files->paths[to]);
	die("%s has %zu x %zu %s pixels and %s has %zu x %zu %s: they must be alike",
	    files->paths[from], a->width, a->height, kind_of(a),
	    files->paths[to], b->width, b->height, kind_of(b));
}

static void read_files(struct files *files)
{
	enum reading how = READ_WITHOUT_ALPHA;
	struct raster rasters[FILES];

	for (size_t i = 0; i < files->count; i++) {
		rasters[i] = raster_read(files->paths[i]);
		if (raster_has_colour(&rasters[i]))
			how |= READ_AS_RGB;
		if (i != PLAIN && rasters[i].lossy)
			notes_add(
				&rasters[i].notes,
				"JPEG has changed its samples, so they are not the cipher's own: save it as PNG.");
	}
	check_fit(files, rasters, PLAIN, CIPHER);
	if (files->count > SECOND_CIPHER) {
		check_fit(files, rasters, CIPHER, SECOND_CIPHER);
		check_fit(files, rasters, SECOND_CIPHER, CIPHER);
	}
	for (size_t i = 0; i < files->count; i++) {
		files->images[i] = image_of(&rasters[i], how);
		files->notes[i] = rasters[i].notes;
	}
}

/* Adds a picture's rows to @table, and returns the p of them all. */
static double add_likeness(struct table *table, const struct gallery *gallery,
			   int place)
{
	const struct image *plain = &gallery->pictures[PLAIN_PICTURE].image;
	const struct picture *picture = &gallery->pictures[place];
	struct picture_difference difference =
		picture_difference_of(plain, &picture->image);
	struct family tests = { 0 };

	for (size_t c = 0; c < plain->channels; c++) {
		double r = channel_correlation(plain, &picture->image, c);
		double p = correlation_p(r, plain->width * plain->height);
		const struct difference *d = &difference.channel[c];

		table_row(table, "%s\t%s\t%.5f\t%.2g\t%.4f\t%.2g",
			  picture->title, channel_name(gallery, c), r, p,
			  d->npcr, d->npcr_p);
		family_add(&tests, p);
		if (!isnan(d->uaci_p))
			family_add(&tests, d->npcr_p);
	}
	return family_p(&tests);
}

static void put_likeness(const struct gallery *gallery, double p[PICTURES])
{
	struct table *table = table_new(
		"likeness",
		"Data\tChannel\tCorrelation\tp\tSamples changed (%)\tp of changed");

	page_section("Likeness to the plain image");
	page_text(
		"Each cipher image against the plain one, pixel for pixel. Noise has no\n"
		"correlation with it, and differs in %.4f%% of the samples.\n",
		IDEAL_NPCR);
	for (int i = TESTED_PICTURE; i < PICTURES; i++)
		p[i] = add_likeness(table, gallery, i);
	page_table(table);
}

static void add_verdict(struct table *table, const char *test,
			const double p[PICTURES])
{
	static const char *const words[TONES] = {
		[TONE_BAD] = "fails",
		[TONE_UNDECIDED] = "too little data",
		[TONE_GOOD] = "passes",
	};
	enum tone tone = p[TESTED_PICTURE] < SIGNIFICANCE ? TONE_BAD :
							    TONE_GOOD;

	if (isnan(p[TESTED_PICTURE]))
		tone = TONE_UNDECIDED;
	table_row(table, "%s\t%.2g\t%.2g\t%.2g\t%s", test, p[TESTED_PICTURE],
		  p[RIVAL_PICTURE], p[CONTROL_PICTURE], words[tone]);
	table_judge(table, tone);
}

static void put_verdicts(const struct gallery *gallery,
			 const double likeness[PICTURES])
{
	struct table *table = table_new(
		"verdicts", "Test\tYour p\tLorenz p\tChaCha20 p\tVerdict");
	const struct sensitivity *key_bit = gallery->sensitivities[KEY_BIT];
	const struct sensitivity *yours = &gallery->yours;
	double histogram[PICTURES], neighbours[PICTURES], spectrum[PICTURES];

	for (int i = 0; i < PICTURES; i++) {
		const struct picture_stats *stats = &gallery->pictures[i].stats;

		histogram[i] = histogram_p(stats);
		neighbours[i] = neighbours_p(stats);
		spectrum[i] = stats->spectrum.peak_p;
	}
	add_verdict(table, "Every histogram is flat", histogram);
	add_verdict(table, "Adjacent pixels are uncorrelated", neighbours);
	add_verdict(table, "The spectrum has no peak", spectrum);
	add_verdict(table, "It is unlike the plain image", likeness);
	if (yours->change) {
		double apart[PICTURES] = {
			[TESTED_PICTURE] = difference_p(&yours->difference),
			[RIVAL_PICTURE] = difference_p(&key_bit[0].difference),
			[CONTROL_PICTURE] =
				difference_p(&key_bit[1].difference),
		};

		add_verdict(table, "NPCR and UACI are those of noise", apart);
	}
	page_table(table);
	page_text(
		"Your cipher passes if p >= %g, after Bonferroni's correction for the channels\n"
		"and directions. Passing is weak evidence: ciphers that are broken pass too.\n%s",
		SIGNIFICANCE,
		yours->change ?
			"For NPCR and UACI, the other two ciphers had one bit of the key changed.\n" :
			"For NPCR and UACI, name a second cipher image, made after a small change.\n");
}

void compare_command(const struct options *options)
{
	struct cipher ours = named_cipher(options, options->cipher ?: "lorenz");
	struct files files = { options->operand_count, options->operands };
	const struct image *plain = &files.images[PLAIN];
	double likeness[PICTURES];
	struct gallery *gallery;
	struct keying keying;

	if (files.count <= CIPHER)
		die_usage("compare needs a plain image and its cipher image");
	input_keying(options, &keying);
	read_files(&files);
	begin_results(options, "compare",
		      "Your cipher image, beside two others");

	gallery = gallery_new(plain, &ours, RIVAL_PICTURE, &keying);
	sodium_memzero(&keying, sizeof(keying));
	gallery->pictures[RIVAL_PICTURE].title = ours.name;
	gallery->pictures[TESTED_PICTURE].title = YOURS;
	gallery->pictures[TESTED_PICTURE].image = files.images[CIPHER];
	if (files.count > SECOND_CIPHER)
		gallery->yours = (struct sensitivity){
			.change = "Your change",
			.cipher = YOURS,
			.difference = picture_difference_of(
				&files.images[CIPHER],
				&files.images[SECOND_CIPHER]),
		};
	gallery_measure(gallery);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. %s and ChaCha20 encrypt its\n"
		"samples row by row, under %s and %s.\n",
		plain->width, plain->height, image_kind(plain), ours.name,
		key_name(options), iv_name(options));
	put_gallery(gallery);
	put_likeness(gallery, likeness);
	describe_run(options, ours.name);

	page_summary("Which tests your cipher passes");
	put_verdicts(gallery, likeness);
	put_image_changes(file_names, files.notes, files.count);
	page_finish();
	gallery_free(gallery);
	free(files.images[PLAIN].samples);
	free(files.images[SECOND_CIPHER].samples);
}
