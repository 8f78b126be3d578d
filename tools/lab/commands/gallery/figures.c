// SPDX-License-Identifier: GPL-2.0-only
/* Draws the gallery's pictures, histograms, spectra and scatter plots. */
#include "commands/gallery/gallery.h"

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
		     TITLE_AND_AXES_HEIGHT;

	figure_begin("images", 2, 2, FIGURE_WIDTH, height);
	for (int i = 0; i < PICTURES; i++)
		figure_image(pictures[i].title, &pictures[i].image, true);
	figure_finish(
		"The pictures. A large one is shown by a sample of its pixels.");
}

static void draw_channel_histograms(const struct gallery *gallery)
{
	static const int colours[RGB] = { RED_LINE, GREEN_LINE, BLUE_LINE };

	figure_begin("channel-histograms", PICTURES, RGB, FIGURE_WIDTH, 220);
	for (size_t c = 0; c < RGB; c++) {
		for (int i = 0; i < PICTURES; i++) {
			const struct picture *picture = &gallery->pictures[i];
			char *title = new_string("%s, %s", picture->title,
						 channel_name(gallery, c));

			figure_bars(title, "sample value",
				    picture->stats.channel[c].counts,
				    picture->image.max + 1, 0, colours[c]);
			free(title);
		}
	}
	figure_finish(
		"Histograms of each channel. Each panel has its own scale.");
}

void draw_picture_histograms(const struct gallery *gallery)
{
	bool colour = gallery_channels(gallery) == RGB;

	if (colour)
		draw_channel_histograms(gallery);
	figure_begin("image-histograms", PICTURES, 1, FIGURE_WIDTH, 260);
	for (int i = 0; i < PICTURES; i++) {
		const struct picture *picture = &gallery->pictures[i];

		figure_bars(picture->title, "sample value",
			    picture->stats.pooled.counts,
			    picture->image.max + 1, 0, lines[i]);
	}
	figure_finish(colour ? "Histograms of the three channels pooled." :
			       "Histograms. Each panel has its own scale.");
}

void draw_spectra(const struct gallery *gallery)
{
	const struct picture *pictures = gallery->pictures;

	figure_begin("spectra", 2, 2, 860, 340);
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
			.x_label = "cycles per pixel, across",
			.y_label = "cycles per pixel, down",
			.label = "power (dB)",
			.axes = "set xrange [-0.5:0.5]; set xtics 0.25\n"
				"set yrange [-0.5:0.5]; set ytics 0.25\n",
		};

		figure_heat_map(pictures[i].title, &map);
	}
	figure_finish(
		"2D power spectra, with the mean removed and any colours averaged. Uniform noise is at 0 dB.");
}

static void draw_scatter(const struct picture *picture, int direction, int line)
{
	static const char *const neighbours[DIRECTIONS] = {
		[HORIZONTAL] = "the pixel to its right",
		[VERTICAL] = "the pixel below it",
		[DIAGONAL] = "the pixel below and right",
	};
	const struct image *image = &picture->image;
	size_t right = direction != VERTICAL, down = direction != HORIZONTAL;
	size_t apart = image_at(image, right, down);
	double margin = image->max / 60.0;
	FILE *data = figure_plot(picture->title, "a pixel",
				 neighbours[direction], "pixel,neighbour");

	random_use(direction == HORIZONTAL ? MAIN_STREAM : SCATTER_STREAM);
	for (int n = 0; n < SCATTER_POINTS; n++) {
		size_t x = random_between(0, image->width - right);
		size_t y = random_between(0, image->height - down);
		size_t at = image_at(image, x, y) + n % image->channels;

		fprintf(data, "%u,%u\n", image_get(image, at),
			image_get(image, at + apart));
	}
	random_use(MAIN_STREAM);
	/* Squares take a third of the time that circles do to draw. */
	figure_script(
		"set xrange [%g:%g]; set yrange [%g:%g]\n"
		"set xtics %u; set ytics %u\n"
		"plot data skip 1 using 1:2 with points pt 5 ps %g lt %d\n",
		-margin, image->max + margin, -margin, image->max + margin,
		image->max / 4 + 1, image->max / 4 + 1,
		image->max < 16 ? 1 : 0.1, line);
}

void draw_neighbours(const struct gallery *gallery)
{
	const struct image *plain = &gallery->pictures[PLAIN_PICTURE].image;
	bool wide = plain->width > 1, tall = plain->height > 1;
	const bool drawn[DIRECTIONS] = { wide, tall, wide && tall };

	if (!wide && !tall)
		return;
	figure_begin("neighbours", PICTURES, drawn[DIAGONAL] ? DIRECTIONS : 1,
		     FIGURE_WIDTH, 270);
	for (int d = 0; d < DIRECTIONS; d++)
		for (int i = 0; drawn[d] && i < PICTURES; i++)
			draw_scatter(&gallery->pictures[i], d, lines[i]);
	figure_finish(
		"Pairs of neighbouring pixels, drawn at random from every channel.");
}
