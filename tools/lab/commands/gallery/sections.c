// SPDX-License-Identifier: GPL-2.0-only
#include "commands/gallery/figures.h"
#include "commands/gallery/sections.h"
#include "page/output.h"
#include "page/page.h"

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

	for (int i = 0; i < PICTURES; i++) {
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
		"Chi-square has 255 degrees of freedom, and needs 1280 samples. Flatness is the\n"
		"geometric mean of the power over its arithmetic mean, and is %.4f for white\n"
		"noise. The peak's p allows for the number of frequencies.\n",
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

	for (int i = 0; i < PICTURES; i++) {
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

	if (gallery->yours.change)
		add_sensitivity(gallery, &gallery->yours, channels, pooled);
	for (int i = 0; i < 2 * ONE_BIT_CHANGES; i++)
		add_sensitivity(gallery, &gallery->sensitivities[i / 2][i % 2],
				channels, pooled);
	page_text(
		"NPCR is the share of samples that a change alters, and UACI their mean\n"
		"distance. Unrelated noise gives %.4f%% and %.4f%%. A stream cipher\n"
		"cannot alter what comes before a changed pixel; a segmented variant alters\n"
		"only the rest of its segment, and ChaCha20 only that pixel.\n",
		IDEAL_NPCR, IDEAL_UACI);
	put_by_channel(gallery, channels, "With the three channels pooled:\n",
		       pooled);
}

void put_gallery(const struct gallery *gallery)
{
	if (output_wanted()) {
		draw_pictures(gallery);
		draw_picture_histograms(gallery);
		draw_spectra(gallery);
	}
	put_statistics(gallery);

	page_section("Adjacent pixels");
	if (output_wanted() && gallery->pictures[PLAIN_PICTURE].image.width > 1)
		draw_neighbours(gallery);
	put_neighbours(gallery);

	page_section("NPCR and UACI");
	put_sensitivities(gallery);
}
