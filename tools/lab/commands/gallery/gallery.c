// SPDX-License-Identifier: GPL-2.0-only
/*
 * Encrypts a picture, and makes the tables that papers on image ciphers have.
 */
#include <sodium.h>

#include "commands/gallery/gallery.h"

static const char *const change_names[ONE_BIT_CHANGES] = {
	[KEY_BIT] = "One bit of the key",
	[IV_BIT] = "One bit of the IV",
	[FIRST_PIXEL] = "One bit of the first pixel",
	[MIDDLE_PIXEL] = "One bit of the middle pixel",
};

/* Returns the cipher image, and fills column @rank of the sensitivities. */
static struct image encrypt_picture(struct gallery *gallery, int rank,
				    const struct cipher *cipher,
				    const struct keying *keying)
{
	const struct image *plain = &gallery->pictures[PLAIN_PICTURE].image;
	struct message messages[ONE_BIT_CHANGES + 1];
	struct image encrypted = *plain, changed = *plain;
	size_t size = image_size(plain);
	struct keying nudged;

	keying_nudge(&nudged, keying);
	for (int i = 0; i <= ONE_BIT_CHANGES; i++) {
		uint8_t *copy = image_copy(plain).samples;

		messages[i] = keyed_message(i == KEY_BIT ? &nudged : keying,
					    copy, size);
	}
	messages[IV_BIT].iv[0] ^= 1;
	messages[FIRST_PIXEL].text[0] ^= 1;
	messages[MIDDLE_PIXEL].text[size / 2] ^= 1;
	cipher->run(cipher, messages, ARRAY_SIZE(messages));
	sodium_memzero(&nudged, sizeof(nudged));

	encrypted.samples = messages[ONE_BIT_CHANGES].text;
	for (size_t i = 0; i < ONE_BIT_CHANGES; i++) {
		changed.samples = messages[i].text;
		gallery->sensitivities[i][rank] = (struct sensitivity){
			.change = change_names[i],
			.cipher = cipher->name,
			.difference = picture_difference_of(&encrypted,
							    &changed),
		};
		free(changed.samples);
	}
	return encrypted;
}

struct gallery *gallery_new(const struct image *plain,
			    const struct cipher *cipher, int place,
			    const struct keying *keying)
{
	struct gallery *gallery = allocate(1, sizeof(*gallery));
	struct picture *pictures = gallery->pictures;

	progress_stage("The image", (ONE_BIT_CHANGES + 1) * image_size(plain));
	gallery->count = PICTURES;
	pictures[place].plain = plain;
	pictures[CONTROL_PICTURE].plain = plain;
	pictures[PLAIN_PICTURE].title = "Plain image";
	pictures[PLAIN_PICTURE].image = *plain;
	pictures[place].image = encrypt_picture(gallery, 0, cipher, keying);
	pictures[CONTROL_PICTURE].title = chacha20.name;
	pictures[CONTROL_PICTURE].image = encrypt_picture(gallery, 1, &chacha20,
							  keying);
	return gallery;
}

void gallery_measure(struct gallery *gallery)
{
	progress_stage("Its statistics", gallery->count);
	for (int i = 0; i < gallery->count; i++) {
		picture_measure(&gallery->pictures[i].stats,
				&gallery->pictures[i].image);
		progress_add(1);
	}
}

void gallery_free(struct gallery *gallery)
{
	for (int i = 0; i < gallery->count; i++) {
		free(gallery->pictures[i].stats.spectrum.cells);
		if (i != PLAIN_PICTURE)
			free(gallery->pictures[i].image.samples);
	}
	free(gallery);
}

/* A grey picture's one channel would only repeat the pooled table. */
static void put_by_channel(const struct gallery *gallery,
			   struct table *channels, const char *pooling,
			   struct table *pooled)
{
	if (gallery_channels(gallery) == RGB) {
		page_table(channels);
		page_text("%s", pooling);
	} else {
		page_data(channels);
	}
	page_table(pooled);
}

static void put_statistics(const struct gallery *gallery)
{
	struct table *channels =
		table_new("image_channels",
			  "Data\tChannel\tEntropy (bits)\tChi-square\tp");
	struct table *pooled = table_new(
		"image",
		"Data\tEntropy (bits)\tChi-square\tp\tSpectral flatness\tPeak over mean\tp of peak");

	for (int i = 0; i < gallery->count; i++) {
		const struct picture *picture = &gallery->pictures[i];
		const struct spectrum *spectrum = &picture->stats.spectrum;
		const struct uniformity *bytes =
			&picture->stats.pooled.uniformity;

		table_row(pooled, "%s\t%.5f\t%.1f\t%.2g\t%.4f\t%.1f\t%.2g",
			  picture->title, bytes->entropy, bytes->chi_square,
			  bytes->p, spectrum->flatness, spectrum->peak,
			  spectrum->peak_p);
		for (size_t c = 0; c < gallery_channels(gallery); c++) {
			bytes = &picture->stats.channel[c].uniformity;
			table_row(channels, "%s\t%s\t%.5f\t%.1f\t%.2g",
				  picture->title, channel_name(gallery, c),
				  bytes->entropy, bytes->chi_square, bytes->p);
		}
	}
	page_text(
		"At 8 bits, chi-square has 255 degrees of freedom and needs 1280 samples.\n"
		"Flatness is the geometric mean of the power over its arithmetic mean, and is\n"
		"%.4f for white noise. The peak's p allows for the number of frequencies.\n",
		WHITE_FLATNESS);
	put_by_channel(
		gallery, channels,
		"With the three channels pooled, which can hide that each is uneven:\n",
		pooled);
}

static void put_neighbours(const struct gallery *gallery)
{
	struct table *channels =
		table_new("neighbours_channels",
			  "Data\tChannel\tHorizontal\tVertical\tDiagonal\tp");
	struct table *pooled = table_new(
		"neighbours", "Data\tHorizontal\tVertical\tDiagonal\tp");

	for (int i = 0; i < gallery->count; i++) {
		const struct picture *picture = &gallery->pictures[i];
		const struct channel_stats *s = &picture->stats.pooled;

		table_row(pooled, "%s\t%.5f\t%.5f\t%.5f\t%.2g", picture->title,
			  s->neighbours[0], s->neighbours[1], s->neighbours[2],
			  s->neighbours_p);
		for (size_t c = 0; c < gallery_channels(gallery); c++) {
			s = &picture->stats.channel[c];
			table_row(channels, "%s\t%s\t%.5f\t%.5f\t%.5f\t%.2g",
				  picture->title, channel_name(gallery, c),
				  s->neighbours[0], s->neighbours[1],
				  s->neighbours[2], s->neighbours_p);
		}
	}
	page_text(
		"The correlation of all pairs of neighbours. Each p allows for three tests.\n");
	put_by_channel(gallery, channels, "The mean of the three channels:\n",
		       pooled);
}

static void add_sensitivity(const struct gallery *gallery,
			    const struct sensitivity *s, struct table *channels,
			    struct table *pooled)
{
	const struct difference *d = &s->difference.pooled;

	table_row(pooled, "%s\t%s\t%.4f\t%.2g\t%.4f\t%.2g", s->change,
		  s->cipher, d->npcr, d->npcr_p, d->uaci, d->uaci_p);
	for (size_t c = 0; c < gallery_channels(gallery); c++) {
		d = &s->difference.channel[c];
		table_row(channels, "%s\t%s\t%s\t%.4f\t%.2g\t%.4f\t%.2g",
			  s->change, s->cipher, channel_name(gallery, c),
			  d->npcr, d->npcr_p, d->uaci, d->uaci_p);
	}
}

static void put_sensitivities(const struct gallery *gallery)
{
	struct table *channels = table_new(
		"npcr_uaci_channels",
		"Change\tCipher\tChannel\tNPCR (%)\tp of NPCR\tUACI (%)\tp of UACI");
	struct table *pooled = table_new(
		"npcr_uaci",
		"Change\tCipher\tNPCR (%)\tp of NPCR\tUACI (%)\tp of UACI");

	if (gallery->yours[0].change)
		add_sensitivity(gallery, &gallery->yours[0], channels, pooled);
	for (int i = 0; i < 2 * ONE_BIT_CHANGES; i++)
		add_sensitivity(gallery, &gallery->sensitivities[i / 2][i % 2],
				channels, pooled);
	if (gallery->yours[1].change)
		add_sensitivity(gallery, &gallery->yours[1], channels, pooled);
	page_text(
		"NPCR is the share of samples that a change alters, and UACI their mean\n"
		"distance. Unrelated 8-bit noise gives %.4f%% and %.4f%%. A stream cipher\n"
		"cannot alter what comes before a changed pixel; a segmented variant alters\n"
		"only the rest of its segment, and ChaCha20 only that pixel.\n",
		IDEAL_NPCR, IDEAL_UACI);
	put_by_channel(gallery, channels, "With the three channels pooled:\n",
		       pooled);
}

static void put_local_entropy(const struct gallery *gallery)
{
	struct table *table = table_new(
		"local_entropy",
		"Data\tChannel\tBlocks\tLocal entropy (bits)\tOf noise\tp");

	for (int i = 0; i < gallery->count; i++) {
		const struct picture *picture = &gallery->pictures[i];
		struct moments ideal = ideal_local_entropy(&picture->image);

		for (size_t c = 0; c < gallery_channels(gallery); c++) {
			double entropy = local_entropy(&picture->image, c);
			double z = (entropy - ideal.mean) / ideal.deviation;

			table_row(table, "%s\t%s\t%zu\t%.6f\t%.6f\t%.2g",
				  picture->title, channel_name(gallery, c),
				  entropy_blocks(&picture->image), entropy,
				  ideal.mean,
				  z < 0 ? normal_p(z) / 2 :
					  1 - normal_p(z) / 2);
		}
	}
	page_text(
		"The mean entropy of random blocks, after Wu, Noonan and Agaian (arXiv:1103.5520).\n"
		"The lab takes blocks of %d x %d pixels that do not overlap. The p is a normal\n"
		"approximation to the chance that noise has less, needs 30 blocks, and counts in\n"
		"no verdict.\n",
		BLOCK_SIDE, BLOCK_SIDE);
	page_table(table);
}

static void add_critical_values(struct table *table, const struct image *image,
				size_t channels, double alpha)
{
	const double levels[] = { 0.05, 0.01, 0.001, alpha };
	size_t samples = image_pixels(image) * channels;
	struct moments entropy = ideal_local_entropy(image);
	/* The user's level gets a row only if it has none yet. */
	bool listed = alpha == levels[0] || alpha == levels[1] ||
		      alpha == levels[2];

	for (size_t i = 0; i < ARRAY_SIZE(levels) - listed; i++) {
		struct critical_values values =
			critical_values_of(samples, image->max, levels[i]);
		double least_entropy = entropy.mean -
				       normal_critical(levels[i]) *
					       entropy.deviation;

		table_row(table, "%g\t%u\t%zu\t%.2f\t%.4f\t%.4f\t%.4f\t%.6f",
			  levels[i], image->max, samples,
			  values.most_chi_square, values.least_npcr,
			  values.least_uaci, values.most_uaci,
			  channels == 1 ? least_entropy : NAN);
	}
}

static void put_critical_values(const struct gallery *gallery, double alpha)
{
	struct table *table = table_new(
		"critical_values",
		"Level\tWhite\tSamples\tChi-square\tNPCR (%)\tUACI from (%)\tUACI to (%)\tLocal entropy");

	for (int i = 0; i < gallery->count; i++) {
		const struct image *image = &gallery->pictures[i].image;

		if (i != TESTED_PICTURE && i != DEEP_PICTURE)
			continue;
		add_critical_values(table, image, 1, alpha);
		if (image->channels == RGB)
			add_critical_values(table, image, RGB, alpha);
	}
	page_text(
		"For one channel of the cipher image, and for any three pooled. At each level,\n"
		"chi-square must be below its value, and NPCR and local entropy above theirs.\n"
		"NPCR's is Wu, Noonan and Agaian's, a one-sided normal approximation, whereas\n"
		"its p in the tables is exact and two-sided.\n");
	page_table(table);
}

static void put_quality(const struct gallery *gallery)
{
	struct table *table = table_new("quality",
					"Data\tChannel\tMSE\tPSNR (dB)\tSSIM");
	size_t channels = gallery_channels(gallery);

	for (int i = 0; i < gallery->count; i++) {
		const struct picture *picture = &gallery->pictures[i];
		struct quality quality[RGB + 1];

		if (!picture->plain)
			continue;
		quality_of(quality, picture->plain, &picture->image);
		for (size_t c = 0; c < channels + (channels == RGB); c++)
			table_row(table, "%s\t%s\t%.2f\t%.4f\t%.5f",
				  picture->title,
				  c < channels ? channel_name(gallery, c) :
						 "all",
				  quality[c].mse, quality[c].psnr,
				  quality[c].ssim);
	}
	page_text(
		"Each picture against the plain one. Equal pictures have no PSNR. SSIM takes\n"
		"Gaussian windows of 11 x 11 pixels, with a deviation of 1.5.\n");
	page_table(table);
}

void put_gallery(const struct gallery *gallery, double alpha)
{
	if (output_wanted()) {
		draw_pictures(gallery);
		draw_picture_histograms(gallery);
		draw_spectra(gallery);
	}
	put_statistics(gallery);

	page_section("Local entropy");
	put_local_entropy(gallery);

	page_section("Adjacent pixels");
	if (output_wanted())
		draw_neighbours(gallery);
	put_neighbours(gallery);

	page_section("NPCR and UACI");
	put_sensitivities(gallery);

	page_section("Critical values");
	put_critical_values(gallery, alpha);

	page_section("MSE, PSNR and SSIM");
	put_quality(gallery);
}
