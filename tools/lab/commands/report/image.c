// SPDX-License-Identifier: GPL-2.0-only
/* The report's sections on a cipher image, and on decrypting a damaged one. */
#include <endian.h>

#include "commands/gallery/gallery.h"
#include "commands/report/report.h"

#define DAMAGES 4

static const struct damage {
	const char *name;
	/* This share of the pixels turns black or white. */
	double noise;
	/* This share of each side, in the middle, turns black. */
	double crop;
} damages[DAMAGES] = {
	{ "Salt and pepper, 0.1%", .noise = 0.001 },
	{ "Salt and pepper, 5%", .noise = 0.05 },
	{ "Cropped by 1/16", .crop = 0.25 },
	{ "Cropped by 1/4", .crop = 0.5 },
};

/* Returns a copy. The same @dice, one a pixel, damage every cipher alike. */
static struct image damaged(const struct image *image,
			    const struct damage *damage, const uint16_t *dice)
{
	size_t width = image->width * damage->crop,
	       left = (image->width - width) / 2;
	size_t height = image->height * damage->crop,
	       top = (image->height - height) / 2;
	struct image copy = image_copy(image);

	for (size_t i = 0; i < image_pixels(image); i++)
		if (le16toh(dice[i]) < damage->noise * (UINT16_MAX + 1))
			memset(copy.samples + i * copy.channels,
			       le16toh(dice[i]) % 2 * UINT8_MAX, copy.channels);
	for (size_t y = top; y < top + height; y++)
		memset(copy.samples + image_at(image, left, y), 0,
		       width * copy.channels);
	return copy;
}

/* Draws a row of damaged pictures, and a row of their decryptions. */
static void add_decryptions(const struct report *report,
			    const struct cipher *cipher,
			    const struct image *encrypted, const uint16_t *dice,
			    struct table *table)
{
	const struct image *plain = &report->image;
	struct message messages[DAMAGES];
	struct image images[DAMAGES];

	for (int i = 0; i < DAMAGES; i++) {
		images[i] = damaged(encrypted, &damages[i], dice);
		messages[i] = keyed_message(&report->keying, images[i].samples,
					    image_size(plain));
		messages[i].decrypt = true;
		figure_image(damages[i].name, &images[i], false);
	}
	cipher->run(cipher, messages, DAMAGES);
	for (int i = 0; i < DAMAGES; i++) {
		char *title = new_string("Decrypted by %s", cipher->name);
		struct quality quality[RGB + 1],
			*all = &quality[plain->channels];

		quality_of(quality, plain, &images[i]);
		table_row(table, "%s\t%s\t%.4f\t%.2f\t%.4f\t%.5f",
			  damages[i].name, cipher->name,
			  picture_difference_of(plain, &images[i]).pooled.npcr,
			  all->mse, all->psnr, all->ssim);
		figure_image(title, &images[i], false);
		free(title);
		free(images[i].samples);
	}
}

static void put_robustness(const struct report *report,
			   const struct picture *pictures)
{
	const struct image *plain = &report->image;
	uint16_t *dice = allocate(image_pixels(plain), sizeof(*dice));
	struct table *table = table_new(
		"robustness",
		"Damage\tCipher\tSamples wrong (%)\tMSE\tPSNR (dB)\tSSIM");

	figure_begin("robustness", DAMAGES, 4, FIGURE_WIDTH,
		     figure_image_height(plain, 255) + TITLE_HEIGHT);
	progress_stage("Decrypting after damage", DAMAGES * image_size(plain));
	random_use(DAMAGE_STREAM);
	random_fill(dice, image_pixels(plain) * sizeof(*dice));
	random_use(MAIN_STREAM);
	add_decryptions(report, &report->cipher,
			&pictures[TESTED_PICTURE].image, dice, table);
	add_decryptions(report, &chacha20, &pictures[CONTROL_PICTURE].image,
			dice, table);
	free(dice);

	page_section("Decryption after noise and cropping");
	figure_finish("Damaged cipher images, each above what it decrypts to.");
	page_text(
		"Each decryption against the plain image. The Lorenz cipher feeds its text back,\n"
		"so one wrong sample spoils the rest of the message, or of its segment.\n");
	page_table(table);
}

void report_image(struct report *report)
{
	struct gallery *gallery = gallery_new(&report->image, &report->cipher,
					      TESTED_PICTURE, &report->keying);
	struct picture *tested = &gallery->pictures[TESTED_PICTURE];
	struct picture *noise = &gallery->pictures[RIVAL_PICTURE];
	const struct image *image = &report->image;
	struct family tests = { 0 };

	tested->title = "Cipher image";
	noise->plain = image;
	noise->title = "White noise";
	noise->image = image_like(image);
	random_fill(noise->image.samples, image_size(image));
	gallery_measure(gallery);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. Its samples are encrypted row by\n"
		"row, at 8 bits each, under %s and %s.\n"
		"The pictures, histograms and spectra are the paper's Figure 4.\n",
		image->width, image->height, image_kind(image),
		key_name(report->options), iv_name(report->options));
	put_gallery(gallery, report->options->alpha);
	put_robustness(report, gallery->pictures);

	family_add(&tests, tested->stats.histogram_p);
	family_add(&tests, tested->stats.spectrum.peak_p);
	family_add(&tests, tested->stats.neighbours_p);
	table_claim(report->claims, "A cipher image looks like noise",
		    "a figure", verdict_of(report, &tests),
		    "histogram, spectrum and neighbours give p = %.2g",
		    family_p(&tests));
	gallery_free(gallery);
}
