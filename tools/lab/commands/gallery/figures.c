// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "base/memory.h"
#include "base/random.h"
#include "commands/gallery/figures.h"
#include "page/figure.h"

#define SCATTER_POINTS 4000

static const int lines[PICTURES] = {
	[PLAIN_PICTURE] = PLAIN_LINE,
	[TESTED_PICTURE] = CIPHER_LINE,
	[RIVAL_PICTURE] = OTHER_LINE,
	[CONTROL_PICTURE] = CONTROL_LINE,
};

void draw_pictures(const struct gallery *gallery)
{
	const struct picture *pictures = gallery->pictures;
	int height = figure_image_height(&pictures[PLAIN_PICTURE].image, 430) +
		     110;
	struct figure *figure = figure_new("images", 2, 2, FIGURE_WIDTH,
					   height);

	for (int i = 0; i < PICTURES; i++) {
		figure_panel(figure, pictures[i].title, "x (pixels)",
			     "y (pixels)");
		figure_image(figure, &pictures[i].image);
	}
	figure_finish(
		figure,
		"The pictures. A large one is shown by a sample of its pixels.");
}

static void draw_channel_histograms(const struct gallery *gallery)
{
	static const int colours[RGB] = { RED_LINE, GREEN_LINE, BLUE_LINE };
	struct figure *figure = figure_new("channel-histograms", PICTURES, RGB,
					   FIGURE_WIDTH, 220);

	for (size_t c = 0; c < RGB; c++) {
		for (int i = 0; i < PICTURES; i++) {
			const struct picture *picture = &gallery->pictures[i];
			char *title = new_string("%s, %s", picture->title,
						 channel_name(gallery, c));

			figure_panel(figure, title, "sample value",
				     "share (%)");
			figure_bars(figure, picture->stats.channel[c].counts,
				    BYTE_VALUES, 0, colours[c]);
			free(title);
		}
	}
	figure_finish(
		figure,
		"Histograms of each channel. Each panel has its own scale.");
}

void draw_picture_histograms(const struct gallery *gallery)
{
	bool colour = gallery_channels(gallery) == RGB;
	struct figure *figure;

	if (colour)
		draw_channel_histograms(gallery);
	figure = figure_new("image-histograms", PICTURES, 1, FIGURE_WIDTH, 260);
	for (int i = 0; i < PICTURES; i++) {
		const struct picture *picture = &gallery->pictures[i];

		figure_panel(figure, picture->title, "sample value",
			     "share (%)");
		figure_bars(figure, picture->stats.pooled.counts, BYTE_VALUES,
			    0, lines[i]);
	}
	figure_finish(figure,
		      colour ? "Histograms of the three channels pooled." :
			       "Histograms. Each panel has its own scale.");
}

void draw_spectra(const struct gallery *gallery)
{
	const struct picture *pictures = gallery->pictures;
	struct figure *figure = figure_new("spectra", 2, 2, 860, 340);

	for (int i = 0; i < PICTURES; i++) {
		const struct spectrum *spectrum = &pictures[i].stats.spectrum;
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

		figure_panel(figure, pictures[i].title,
			     "cycles per pixel, across",
			     "cycles per pixel, down");
		figure_script(figure,
			      "set xrange [-0.5:0.5]; set xtics 0.25\n"
			      "set yrange [-0.5:0.5]; set ytics 0.25\n");
		figure_heat_map(figure, &map);
	}
	figure_finish(
		figure,
		"2D power spectra, with the mean removed and any colours averaged. Uniform noise is at 0 dB.");
}

void draw_neighbours(const struct gallery *gallery)
{
	const struct picture *pictures = gallery->pictures;
	struct figure *figure = figure_new("neighbours", 4, 1, FIGURE_WIDTH,
					   270);

	for (int i = 0; i < PICTURES; i++) {
		const struct image *image = &pictures[i].image;
		FILE *data;

		figure_panel(figure, pictures[i].title, "a pixel",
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
			lines[i]);
	}
	figure_finish(
		figure,
		"Pairs of neighbouring pixels, drawn at random from every channel.");
}
