// SPDX-License-Identifier: GPL-2.0-only
/* Draws one attack: the polynomials that it fitted, and its error falling. */
#include "page/page.h"
#include "recover/attack.h"

/* The figure has a column for each degree from 2 up. */
#define COLUMNS 3
#define FIRST_DEGREE 2

/* Returns the position of the first curve of @degree, or else any position. */
static size_t example_of(const struct track *track, int degree)
{
	for (size_t n = 0; n < track->positions; n++)
		if (track->curves[n].fits && track->curves[n].degree == degree)
			return n;
	return degree;
}

static void draw_bytes(const struct track *track, size_t position)
{
	char *title = new_string("Ciphertext byte %zu", position + 1);
	const double *unwrapped = track->curves[position].unwrapped;
	FILE *data = figure_plot(title, "the plaintext byte before it", "value",
				 "probe,byte");

	for (int i = 0; i < PROBES; i++)
		fprintf(data, "%d,%.0f\n", probes[i],
			unwrapped[i] - 256 * floor(unwrapped[i] / 256));
	figure_script(
		"plot [0:255] [0:255] data skip 1 with points lt %d pt 7\n",
		CIPHER_LINE);
	free(title);
}

/* Lower orders are thousands of times larger, and would hide the highest. */
static void draw_top_order(const struct track *track, size_t position)
{
	const struct curve *curve = &track->curves[position];
	char *title = new_string("Unwrapped, less the orders below %d",
				 curve->degree);
	double left[PROBES];
	FILE *data;

	curve_remainder(left, curve, curve->degree);
	data = figure_plot(curve->fits ? title : "No polynomial fits",
			   "the plaintext byte before it", "value",
			   "probe,left,fitted");
	for (int i = 0; curve->fits && i < PROBES; i++)
		fprintf(data, "%d,%.2f,%.2f\n", probes[i], left[i],
			curve->term[curve->degree] *
				basis.polynomial[curve->degree][i]);
	if (curve->fits)
		figure_script(
			"plot [0:255] data skip 1 using 1:3 smooth csplines lt %d, \\\n"
			"\tdata skip 1 using 1:2 with points lt %d pt 7\n",
			CONTROL_LINE, CIPHER_LINE);
	else
		figure_script("plot [0:255] [-1:1] NaN\n");
	free(title);
}

static void draw_curves(const struct track *track)
{
	figure_begin("polynomials", COLUMNS, 2, FIGURE_WIDTH, 260);
	for (int i = 0; i < COLUMNS; i++)
		draw_bytes(track, example_of(track, FIRST_DEGREE + i));
	for (int i = 0; i < COLUMNS; i++)
		draw_top_order(track, example_of(track, FIRST_DEGREE + i));
	figure_finish(
		"Above, the byte after a chosen byte, at three positions. Below,\n"
		"the same bytes with multiples of 256 added and the lower orders\n"
		"taken away, and the highest order of the fitted polynomial.");
}

static double kick_error(const struct guess *guess, const int64_t kick[3])
{
	const double *mean = guess->mean + KICK;

	return hypot(hypot(mean[0] - kick[0], mean[1] - kick[1]),
		     mean[2] - kick[2]);
}

static void draw_error(const struct recovery *recovery)
{
	const struct track *track = &recovery->track;
	FILE *data;

	figure_begin("error", 1, 1, 640, 360);
	data = figure_plot("The best guess at the kick", "position",
			   "error, in units of the last digit",
			   "position,guesses,expected_error,error");
	for (size_t i = 0; i < track->length; i++) {
		const struct waypoint *at = &track->waypoints[i];

		fprintf(data, "%zu,%zu,%.3g,%.3g\n", at->position, at->guesses,
			guess_width(&at->best, KICK),
			kick_error(&at->best, recovery->start.kick));
	}
	figure_script(
		"set logscale y; set format y '%%.0e'; set key top right\n"
		"plot data skip 1 using 1:3 with lines lt %d dt 2 \\\n"
		"\ttitle 'as the attack expected', \\\n"
		"\tdata skip 1 using 1:4 with linespoints lt %d pt 7 \\\n"
		"\ttitle 'from the exact kick'\n",
		PLAIN_LINE, CIPHER_LINE);
	figure_finish(
		"Each curve sharpens the guess, until few enough whole numbers\n"
		"are left to try them all.");
}

/* Shows the attack as far as it got. The page never holds the key. */
void put_recovery(const struct recovery *recovery)
{
	static const char *const outcomes[] = {
		[FOUND_NOTHING] = "nothing", [FOUND_CURVES] = "curves",
		[FOUND_KICK] = "kick",	     [FOUND_STATE] = "state",
		[FOUND_KEY] = "key",
	};
	const struct track *track = &recovery->track;
	struct table *table = table_new(
		"recovery",
		"Found\tPositions\tCurves fitted\tStarts tried\tCPU s");

	page_section("The attack");
	table_row(table, "%s\t%zu\t%zu\t%u\t%.2f", outcomes[recovery->outcome],
		  track->positions, track->fitting, track->attempts,
		  recovery->cpu_seconds);
	page_table(table);
	page_section("The polynomials");
	draw_curves(track);
	if (recovery->outcome >= FOUND_KICK) {
		page_section("The error falling");
		draw_error(recovery);
	}
}
