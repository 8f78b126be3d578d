// SPDX-License-Identifier: GPL-2.0-only
/* Writes each figure's data and script, and has gnuplot draw it. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "page/page.h"

#define MAX_PNG_SIZE (64 * MIB)
#define MAX_PREVIEW_SIDE 640

static struct {
	const char *id;
	FILE *script, *data;
	unsigned int panels;
} figure;

static const char style[] = "set datafile separator ','\n"
			    "set datafile missing 'nan'\n"
			    "unset mytics\n"
			    "set linetype 1 linecolor '#555555'\n"
			    "set linetype 2 linecolor '#0072b2'\n"
			    "set linetype 3 linecolor '#e69f00'\n"
			    "set linetype 4 linecolor '#009e73'\n"
			    "set linetype 5 linecolor '#cc79a7'\n"
			    "set linetype 6 linecolor '#d55e00'\n"
			    "set linetype 7 linecolor '#56b4e9'\n"
			    "set linetype 8 linecolor '#000000'\n";

/* Returns whether gnuplot succeeded. Its warnings go to standard error. */
static bool run_gnuplot(const char *directory, const char *commands)
{
	const char *const argv[] = { "gnuplot", "-d", "-e", commands, NULL };
	posix_spawn_file_actions_t actions;
	int error, status;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addchdir_np(&actions, directory);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null",
					 O_RDONLY, 0);
	error = posix_spawnp(&pid, argv[0], &actions, NULL, (char **)argv,
			     environ);
	posix_spawn_file_actions_destroy(&actions);
	if (error)
		die("cannot run gnuplot, which draws the figures: %s (its package is gnuplot-nox)",
		    strerror(error));
	return waitpid(pid, &status, 0) == pid && !status;
}

void figure_check_gnuplot(void)
{
	if (!run_gnuplot("/", "set terminal pngcairo"))
		die("this gnuplot has no pngcairo terminal: install gnuplot-nox");
}

void figure_script(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(figure.script, format, args);
	va_end(args);
}

void figure_begin(const char *id, int columns, int rows, int width,
		  int panel_height)
{
	figure.id = id;
	figure.panels = 0;
	figure.script = output_create(FIGURES "/%s.gp", id);
	/* Replace any link here, or gnuplot would write through it. */
	output_close(output_create(FIGURES "/%s.png", id));
	figure_script("set terminal pngcairo noenhanced size %d,%d font ',10'\n"
		      "set output '%s.png'\n"
		      "%sset multiplot layout %d,%d\n",
		      width, rows * panel_height, id, style, rows, columns);
}

static void close_data(void)
{
	if (figure.data)
		output_close(figure.data);
	figure.data = NULL;
}

/* Without @x_label, the panel has no axes. */
static void begin_panel(const char *title, const char *x_label,
			const char *y_label)
{
	figure.panels++;
	figure_script("\nset title \"%s\" offset 0,-0.5\n"
		      "set autoscale; unset logscale; unset key; unset arrow\n"
		      "set size noratio; set format '%%h'\n",
		      title);
	if (x_label)
		figure_script("set xlabel \"%s\"; set ylabel \"%s\"\n"
			      "set xtics auto out nomirror\n"
			      "set ytics auto out nomirror\n",
			      x_label, y_label);
	else
		figure_script("unset xlabel; unset ylabel; unset tics\n"
			      "set margins 1, 1, 0.5, 2\n");
}

static FILE *open_data(const char *extension)
{
	close_data();
	figure_script("data = '%s-%u.%s'\n", figure.id, figure.panels,
		      extension);
	figure.data = output_create(FIGURES "/%s-%u.%s", figure.id,
				    figure.panels, extension);
	return figure.data;
}

FILE *figure_plot(const char *title, const char *x_label, const char *y_label,
		  const char *header)
{
	begin_panel(title, x_label, y_label);
	fprintf(open_data("csv"), "%s\n", header);
	return figure.data;
}

/* Returns a round number that divides @range into at most @parts. */
static double tic_step(double range, double parts)
{
	double least = fmax(range / parts, 1);
	double power = pow(10, floor(log10(least)));

	if (least > 5 * power)
		return 10 * power;
	if (least > 2 * power)
		return 5 * power;
	return least > power ? 2 * power : power;
}

void figure_bars(const char *title, const char *x_label, const uint64_t *counts,
		 size_t bins, int first, int line)
{
	FILE *data = figure_plot(title, x_label, "share (%)",
				 "value,count,percent");
	double total = 0, most = 0;

	for (size_t i = 0; i < bins; i++) {
		total += counts[i];
		most = fmax(most, counts[i]);
	}
	for (size_t i = 0; i < bins; i++)
		fprintf(data, "%d,%" PRIu64 ",%g\n", first + (int)i, counts[i],
			100 * counts[i] / total);
	figure_script(
		"set xrange [%g:%g]; set xtics %g; set yrange [0:%g]\n"
		"plot data skip 1 using 1:3 with boxes lt %d fill solid\n",
		first - 0.5 - bins / 50.0, first - 0.5 + bins * 1.02,
		bins == 256 ? 64 : tic_step(bins, 6), 110 * most / total, line);
}

/* Picks single pixels, since averaging would turn noise into flat grey. */
void figure_image(const char *title, const struct image *image, bool axes)
{
	size_t longer = max_size(image->width, image->height);
	size_t step = divide_up(longer, MAX_PREVIEW_SIDE);
	/* gnuplot cannot draw a single row or column. */
	size_t columns = max_size(divide_up(image->width, step), 2);
	size_t rows = max_size(divide_up(image->height, step), 2);
	double aspect = (double)image->height / image->width;
	int header_size;

	begin_panel(title, axes ? "x (pixels)" : NULL, "y (pixels)");
	header_size = fprintf(open_data("ppm"), "P6\n%zu %zu\n255\n", columns,
			      rows);
	for (size_t i = 0; i < rows * columns * 3; i++) {
		size_t x = min_size(i / 3 % columns * step, image->width - 1);
		size_t y = min_size(i / 3 / columns * step, image->height - 1);
		size_t at = image_at(image, x, y) + i % image->channels;

		fputc(UINT8_MAX * image_get(image, at) / image->max,
		      figure.data);
	}
	if (axes)
		figure_script("set xtics %g; set ytics %g\n",
			      tic_step(image->width, 3.5),
			      tic_step(image->height, 3));
	figure_script(
		"set size ratio %g; set xrange [0:%zu]; set yrange [%zu:0]\n"
		"plot data binary skip=%d array=(%zu,%zu) dx=%g dy=%g \\\n"
		"\torigin=(%g,%g) format='%%uchar%%uchar%%uchar' with rgbimage\n",
		fmin(fmax(aspect, 0.2), 2), image->width, image->height,
		header_size, columns, rows, (double)image->width / columns,
		(double)image->height / rows, 0.5 * image->width / columns,
		0.5 * image->height / rows);
}

int figure_image_height(const struct image *image, int width)
{
	return width * fmin(fmax((double)image->height / image->width, 0.2), 1);
}

void figure_heat_map(const char *title, const struct heat_map *map)
{
	/* gnuplot cannot draw a single row or column. */
	size_t columns = max_size(map->columns, 2);
	size_t rows = max_size(map->rows, 2);

	begin_panel(title, map->x_label, map->y_label);
	figure_script("%s", map->axes ?: "");
	fputs("x,y,value\n", open_data("csv"));
	for (size_t y = 0; y < rows; y++) {
		for (size_t x = 0; x < columns; x++) {
			double value =
				map->values[y % map->rows * map->columns +
					    x % map->columns];

			fprintf(figure.data, "%.6g,%.6g,%.4g\n",
				map->x + x * map->cell_width,
				map->y + y * map->cell_height,
				isnan(value) ? 0 : value);
		}
	}
	figure_script("set size ratio 1; set autoscale fix\n"
		      "set cbrange [%g:%g]; set cblabel \"%s\" offset 1\n"
		      "set palette defined (%s)\n"
		      "plot data skip 1 using 1:2:3 with image\n",
		      map->low, map->high, map->label,
		      map->diverging ? "0 '#0b4f8a', 1 'white', 2 '#a8321a'" :
				       "0 '#14083a', 1 '#2a788e', 2 '#fde725'");
}

void figure_finish(const char *caption)
{
	char *directory = output_path(FIGURES);
	char *load = new_string("load '%s.gp'", figure.id);
	char *path = new_string("%s/%s.png", directory, figure.id);
	struct bytes png;

	close_data();
	figure_script("\nunset multiplot\n");
	output_close(figure.script);
	if (!run_gnuplot(directory, load))
		die("gnuplot could not draw %s", path);
	png = read_file(path, MAX_PNG_SIZE);
	page_picture(png, caption);

	free(png.data);
	free(path);
	free(load);
	free(directory);
}
