// SPDX-License-Identifier: GPL-2.0-only
/* A picture, its ciphertext and noise. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/progress.h"
#include "base/random.h"
#include "commands/report/sections.h"
#include "measure/neighbours.h"
#include "measure/spectrum.h"
#include "measure/stats.h"
#include "page/figure.h"
#include "page/page.h"

#define SPECTRUM_SIDE 128
#define SCATTER_POINTS 4000

enum {
	PLAIN,
	CIPHER,
	NOISE,
	CONTROL,
	PICTURES
};

static const struct {
	const char *title;
	int line;
} kinds[PICTURES] = {
	[PLAIN] = { "Plain image", PLAIN_LINE },
	[CIPHER] = { "Cipher image", CIPHER_LINE },
	[NOISE] = { "White noise", OTHER_LINE },
	[CONTROL] = { "ChaCha20", CONTROL_LINE },
};

enum {
	KEY_BIT,
	IV_BIT,
	FIRST_PIXEL,
	MIDDLE_PIXEL,
	CHANGES
};

static const char *const change_names[CHANGES] = {
	[KEY_BIT] = "One bit of the key",
	[IV_BIT] = "One bit of the IV",
	[FIRST_PIXEL] = "One bit of the first pixel",
	[MIDDLE_PIXEL] = "One bit of the middle pixel",
};

struct picture {
	struct image image;
	uint64_t counts[BYTE_VALUES];
	struct spectrum spectrum;
	/* For the two ciphertexts. */
	struct difference changes[CHANGES];
};

static void encrypt_picture(struct picture *picture,
			    const struct cipher *cipher,
			    const struct image *plain)
{
	size_t size = image_size(plain);
	struct message messages[CHANGES + 1];

	for (int i = 0; i <= CHANGES; i++) {
		uint8_t *copy = memcpy(allocate(size, 1), plain->samples, size);

		messages[i] = password_message(PASSWORD, copy, copy, size);
	}
	messages[KEY_BIT].key = OTHER_PASSWORD;
	messages[IV_BIT].iv[0] ^= 1;
	messages[FIRST_PIXEL].dst[0] ^= 1;
	messages[MIDDLE_PIXEL].dst[size / 2] ^= 1;
	cipher->run(cipher, messages, CHANGES + 1);

	picture->image = *plain;
	picture->image.samples = messages[CHANGES].dst;
	for (int i = 0; i < CHANGES; i++) {
		picture->changes[i] = difference_of(picture->image.samples,
						    messages[i].dst, size);
		free(messages[i].dst);
	}
}

static void make_pictures(struct picture *pictures, const struct report *report)
{
	size_t size = image_size(&report->image);

	pictures[PLAIN].image = report->image;
	encrypt_picture(&pictures[CIPHER], &report->cipher, &report->image);
	encrypt_picture(&pictures[CONTROL], &chacha20, &report->image);
	pictures[NOISE].image = image_like(&report->image);
	random_fill(pictures[NOISE].image.samples, size);

	progress_stage("Its spectra", PICTURES);
	for (struct picture *p = pictures; p < pictures + PICTURES; p++) {
		count_bytes(p->counts, p->image.samples, size);
		p->spectrum = spectrum_of(&p->image, SPECTRUM_SIDE);
		progress_add(1);
	}
}

static void draw_images(const struct picture *pictures)
{
	int height = figure_image_height(&pictures[PLAIN].image, 430) + 110;
	struct figure *figure = figure_new("images", 2, 2, FIGURE_WIDTH,
					   height);

	for (int i = 0; i < PICTURES; i++) {
		figure_panel(figure, kinds[i].title, "x (pixels)",
			     "y (pixels)");
		figure_image(figure, &pictures[i].image);
	}
	figure_finish(figure, "The paper's Figure 4, first row.");

	figure = figure_new("image-histograms", 4, 1, FIGURE_WIDTH, 260);
	for (int i = 0; i < PICTURES; i++) {
		figure_panel(figure, kinds[i].title, "sample value",
			     "share (%)");
		figure_bars(figure, pictures[i].counts, BYTE_VALUES, 0,
			    kinds[i].line);
	}
	figure_finish(figure,
		      "Second row: histograms. Each panel has its own scale.");
}

static void draw_spectra(const struct picture *pictures)
{
	struct figure *figure = figure_new("spectra", 2, 2, 860, 340);

	for (int i = 0; i < PICTURES; i++) {
		const struct spectrum *spectrum = &pictures[i].spectrum;
		struct heat_map map = {
			.values = spectrum->cells,
			.columns = spectrum->columns,
			.rows = spectrum->rows,
			.x = 0.5 / spectrum->columns - 0.5,
			.y = 0.5 / spectrum->rows - 0.5,
			.cell_width = 1.0 / spectrum->columns,
			.cell_height = 1.0 / spectrum->rows,
			.low = -30,
			.high = 20,
			.label = "power (dB)",
		};

		figure_panel(figure, kinds[i].title, "cycles per pixel, across",
			     "cycles per pixel, down");
		figure_script(figure,
			      "set xrange [-0.5:0.5]; set xtics 0.25\n"
			      "set yrange [-0.5:0.5]; set ytics 0.25\n");
		figure_heat_map(figure, &map);
	}
	figure_finish(
		figure,
		"Third row: 2D power spectra, with the mean removed. Uniform noise is at 0 dB.");
}

static void draw_neighbours(const struct picture *pictures)
{
	struct figure *figure = figure_new("neighbours", 4, 1, FIGURE_WIDTH,
					   270);

	for (int i = 0; i < PICTURES; i++) {
		const struct image *image = &pictures[i].image;
		FILE *data;

		figure_panel(figure, kinds[i].title, "a pixel",
			     "the pixel to its right");
		data = figure_data(figure, "pixel,neighbour");
		for (int n = 0; n < SCATTER_POINTS; n++) {
			size_t x = random_between(0, image->width - 1);
			size_t y = random_between(0, image->height);
			const uint8_t *pixel = image->samples +
					       (y * image->width + x) *
						       image->channels +
					       n % image->channels;

			fprintf(data, "%d,%d\n", pixel[0],
				pixel[image->channels]);
		}
		figure_script(
			figure,
			"set xrange [-4:259]; set yrange [-4:259]\n"
			"set xtics 64; set ytics 64\n"
			"plot data skip 1 using 1:2 with points pt 7 ps 0.15 lt %d\n",
			kinds[i].line);
	}
	figure_finish(figure, "Pairs of neighbouring pixels, drawn at random.");
}

/* Adds the cipher image's tests to @tests, as does the next. */
static void put_statistics(const struct picture *pictures, struct family *tests)
{
	struct table *table = table_new(
		"image",
		"Data\tEntropy (bits)\tChi-square\tp\tSpectral flatness\tPeak over mean\tp of peak");

	for (int i = 0; i < PICTURES; i++) {
		const struct spectrum *spectrum = &pictures[i].spectrum;
		struct uniformity bytes = uniformity_of(pictures[i].counts,
							BYTE_VALUES);

		table_row(table, "%s\t%.5f\t%.1f\t%.2g\t%.4f\t%.1f\t%.2g",
			  kinds[i].title, bytes.entropy, bytes.chi_square,
			  bytes.p, spectrum->flatness, spectrum->peak,
			  spectrum->peak_p);
		if (i == CIPHER) {
			family_add(tests, bytes.p);
			family_add(tests, spectrum->peak_p);
		}
	}
	page_text(
		"Flatness is the geometric mean of the power over its arithmetic mean, and is\n"
		"%.4f for white noise. The peak's p allows for the number of frequencies.\n",
		WHITE_FLATNESS);
	page_table(table);
}

static void put_neighbours(const struct picture *pictures, struct family *tests)
{
	static const size_t right[] = { 1, 0, 1 }, down[] = { 0, 1, 1 };
	struct table *table = table_new(
		"neighbours", "Data\tHorizontal\tVertical\tDiagonal\tp");

	for (int i = 0; i < PICTURES; i++) {
		const struct image *image = &pictures[i].image;
		struct family directions = { 0 };
		double r[3];

		for (int d = 0; d < 3; d++) {
			size_t pairs = (image->width - right[d]) *
				       (image->height - down[d]) *
				       image->channels;

			r[d] = image_correlation(image, right[d], down[d]);
			family_add(&directions, correlation_p(r[d], pairs));
		}
		table_row(table, "%s\t%.5f\t%.5f\t%.5f\t%.2g", kinds[i].title,
			  r[0], r[1], r[2], family_p(&directions));
		if (i == CIPHER)
			family_add(tests, family_p(&directions));
	}
	page_text(
		"The correlation of all pairs of neighbours. Each p allows for three tests.\n");
	page_table(table);
}

static void put_changes(const struct picture *pictures, const char *name)
{
	struct table *table = table_new(
		"npcr_uaci",
		"Change\tCipher\tNPCR (%)\tp of NPCR\tUACI (%)\tp of UACI");

	page_text(
		"NPCR is the share of samples that a change alters, and UACI their mean\n"
		"distance. Unrelated noise gives %.4f%% and %.4f%%. A stream cipher\n"
		"cannot alter what comes before a changed pixel; a segmented variant alters\n"
		"only the rest of its segment, and ChaCha20 only that pixel.\n",
		IDEAL_NPCR, IDEAL_UACI);
	for (int i = 0; i < 2 * CHANGES; i++) {
		const struct difference *change =
			&pictures[i % 2 ? CONTROL : CIPHER].changes[i / 2];

		table_row(table, "%s\t%s\t%.4f\t%.2g\t%.4f\t%.2g",
			  change_names[i / 2], i % 2 ? chacha20.name : name,
			  change->npcr, change->npcr_p, change->uaci,
			  change->uaci_p);
	}
	page_table(table);
}

void report_image(struct report *report)
{
	struct picture *pictures = allocate(PICTURES, sizeof(*pictures));
	const struct image *image = &report->image;
	struct family tests = { 0 };

	progress_stage("The image", (CHANGES + 1) * image_size(image));
	make_pictures(pictures, report);

	page_section("Image");
	page_text(
		"The image has %zu x %zu %s pixels. Its samples are encrypted row by\n"
		"row, at 8 bits each, under the password %s and the zero IV.\n",
		image->width, image->height,
		image->channels == 1 ? "grey" : "RGB", PASSWORD);
	draw_images(pictures);
	draw_spectra(pictures);
	put_statistics(pictures, &tests);

	page_section("Adjacent pixels");
	if (image->width > 1)
		draw_neighbours(pictures);
	put_neighbours(pictures, &tests);
	report_claim(report, "A cipher image looks like noise", "a figure",
		     verdict_of(&tests),
		     "histogram, spectrum and neighbours give p = %.2g",
		     family_p(&tests));

	page_section("NPCR and UACI");
	put_changes(pictures, report->cipher.name);

	for (int i = 0; i < PICTURES; i++) {
		free(pictures[i].spectrum.cells);
		if (i != PLAIN)
			free(pictures[i].image.samples);
	}
	free(pictures);
}
