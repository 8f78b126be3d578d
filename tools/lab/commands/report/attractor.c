// SPDX-License-Identifier: GPL-2.0-only
/* The report's sections on the attractor, its exponent and its digits. */
#include "commands/report/report.h"

#define TRAJECTORY_STEPS 6000
#define SEPARATION_STEPS 5000
#define STATES (256 * KIB)
#define DRAWN_STATES 6000

/* The integer part of every coordinate lies in this range. */
#define LEAST_INTEGER (-40)
#define INTEGERS 110

#define DIGIT_PAIRS 3
#define PAIR_VALUES 100

static const struct {
	const char *title, *paper;
} digit_pairs[DIGIT_PAIRS] = {
	{ "Decimals 1 and 2", "concentrated" },
	{ "Decimals 3 and 4", "uniform" },
	{ "Decimals 5 and 6", "uniform" },
};

struct census {
	uint64_t integers[INTEGERS];
	uint64_t pairs[DIGIT_PAIRS][PAIR_VALUES];
	uint64_t parities[2];
	double drawn[DRAWN_STATES][3];
	size_t states;
};

static void count_state(const struct lz_point *point, void *arg)
{
	struct census *census = arg;

	for (int i = 0; i < 3; i++) {
		int64_t r = point->r[i], unit = LZ_UNIT;
		int64_t bin = (r - LEAST_INTEGER * LZ_UNIT) / LZ_UNIT;

		if (bin >= 0 && bin < INTEGERS)
			census->integers[bin]++;
		for (int pair = 0; pair < DIGIT_PAIRS; pair++) {
			unit /= PAIR_VALUES;
			census->pairs[pair][llabs(r) / unit % PAIR_VALUES]++;
		}
		census->parities[r & 1]++;
		census->drawn[census->states % DRAWN_STATES][i] = (double)r /
								  LZ_UNIT;
	}
	census->states++;
}

static void put_point(FILE *data, const double r[3])
{
	fprintf(data, "%.4f,%.4f,%.4f\n", r[0], r[1], r[2]);
}

static void plot_points(const char *style)
{
	figure_script("set xrange [-25:25]; set yrange [0:60]\n"
		      "plot data skip 1 using 1:3 with %s lt %d\n",
		      style, CIPHER_LINE);
}

static void draw_separation(double exponent)
{
	double a[3] = USUAL_START, b[3] = USUAL_START;
	FILE *data = figure_plot("Two starts 1e-13 apart", "Euler steps",
				 "distance", "step,distance");

	b[0] += 1.0 / LZ_UNIT;
	for (int step = 0; step < SEPARATION_STEPS; step++) {
		fprintf(data, "%d,%g\n", step,
			hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]));
		euler_step(a, CIPHER_DT);
		euler_step(b, CIPHER_DT);
	}
	figure_script(
		"set logscale y; set yrange [1e-15:1e3]; set format y '%%.0e'\n"
		"set xrange [0:%d]; set xtics 1000\n"
		"set key bottom right samplen 2\n"
		"plot data skip 1 using 1:2 with lines lt %d notitle, \\\n"
		"\t1e-13 * exp(%g * x) lt %d dt 2 title 'exponent'\n",
		SEPARATION_STEPS, CIPHER_LINE, exponent * CIPHER_DT,
		PLAIN_LINE);
}

static void draw_attractor(const struct census *census, double exponent)
{
	double r[3] = USUAL_START;
	FILE *data;

	figure_begin("attractor", 3, 1, FIGURE_WIDTH, 360);
	data = figure_plot("One trajectory", "x", "z", "x,y,z");
	for (int step = 0; step < TRAJECTORY_STEPS; step++) {
		put_point(data, r);
		euler_step(r, CIPHER_DT);
	}
	plot_points("lines lw 0.5");

	data = figure_plot("States that give keystream", "x", "z", "x,y,z");
	for (size_t i = 0; i < DRAWN_STATES; i++)
		put_point(data, census->drawn[i]);
	plot_points("points pt 7 ps 0.15");

	draw_separation(exponent);
	figure_finish(
		"The attractor under Euler's method, the cipher's own states on it, and how fast neighbours part.");
}

static void put_exponents(struct report *report, double exponent)
{
	struct flow fine = { .start = USUAL_START, .dt = CIPHER_DT / 20 };
	struct table *table = table_new("lyapunov", "Quantity\tValue");
	double bits = bits_of_growth(exponent, report->cipher.variant.steps);

	page_text(
		"The largest Lyapunov exponent is the rate at which a small difference in the\n"
		"state grows. Euler's method with the cipher's step is somewhat more chaotic\n"
		"than the flow that it approximates. ChaCha20 has no such exponent.\n");
	table_row(table, "Exponent with the cipher's dt = %g\t%.3f", CIPHER_DT,
		  exponent);
	table_row(table, "Exponent with dt = %g, near the flow\t%.3f", fine.dt,
		  lyapunov_exponent(&fine, 8000000));
	table_row(table, "Bits of growth for each byte\t%.2f", bits);
	page_table(table);
	table_claim(report->claims, "The map is chaotic", "no number",
		    verdict_if(exponent > 0),
		    "Lyapunov exponent %.2f: %.2f bits a byte", exponent, bits);
}

static void draw_digits(const struct census *census)
{
	figure_begin("digits", 4, 1, FIGURE_WIDTH, 270);
	figure_bars("Integer part", "value", census->integers, INTEGERS,
		    LEAST_INTEGER, CIPHER_LINE);
	for (int pair = 0; pair < DIGIT_PAIRS; pair++)
		figure_bars(digit_pairs[pair].title, "value",
			    census->pairs[pair], PAIR_VALUES, 0, CIPHER_LINE);
	figure_finish(
		"The paper's Figure 1: the parts of x, y and z together, in the cipher's states.");
}

static double add_digits(struct table *table, const char *part,
			 const char *paper, const uint64_t *counts, size_t bins)
{
	struct uniformity result = uniformity_of(counts, bins);

	table_row(table, "%s\t%s\t%.5f\t%.5f\t%.1f\t%.2g", part, paper,
		  result.entropy, log2(bins), result.chi_square, result.p);
	return result.p;
}

static void put_digits(struct report *report, const struct census *census)
{
	struct table *table = table_new(
		"digits",
		"Part\tPaper\tEntropy (bits)\tIf uniform\tChi-square\tp");
	struct family later = { 0 }, lowest = { 0 };
	uint64_t control[PAIR_VALUES] = { 0 };
	uint32_t *words = allocate(3 * STATES, sizeof(*words));

	add_digits(table, "Integer part", "concentrated", census->integers,
		   INTEGERS);
	for (int pair = 0; pair < DIGIT_PAIRS; pair++) {
		double p = add_digits(table, digit_pairs[pair].title,
				      digit_pairs[pair].paper,
				      census->pairs[pair], PAIR_VALUES);

		if (pair)
			family_add(&later, p);
	}
	family_add(&lowest,
		   add_digits(table, "Lowest bit", "n/a", census->parities, 2));
	cipher_run(&chacha20, &report->keying, words,
		   3 * STATES * sizeof(*words), false);
	for (size_t i = 0; i < 3 * STATES; i++)
		control[le32toh(words[i]) % PAIR_VALUES]++;
	add_digits(table, "ChaCha20, words mod 100", "n/a", control,
		   PAIR_VALUES);
	page_table(table);
	free(words);

	table_claim(report->claims,
		    "Decimals 3 to 6 of a coordinate are uniform",
		    "practically uniform", verdict_of(report, &later),
		    "p = %.2g", family_p(&later));
	table_claim(report->claims, "The lowest bit of a coordinate is uniform",
		    "implied; the paper rounds down",
		    verdict_of(report, &lowest),
		    "%.2f%% of coordinates are even, p = %.2g",
		    100.0 * census->parities[0] / (3 * STATES),
		    family_p(&lowest));
}

void report_attractor(struct report *report)
{
	struct census *census = allocate(1, sizeof(*census));
	struct sampling sampling = {
		.keying = &report->keying,
		.count = STATES,
		.visit = count_state,
		.arg = census,
	};
	double exponent;

	progress_stage("The attractor", STATES);
	sample_states(&report->cipher, &sampling);
	exponent = cipher_lyapunov_exponent();

	page_section("The attractor");
	draw_attractor(census, exponent);
	put_exponents(report, exponent);

	page_section("Digits");
	page_text(
		"The cipher draws from the low four bytes of a coordinate in units of 1e-13,\n"
		"which begin near the fourth decimal. These are %zu of its states. The\n"
		"lowest bit leans to zero because ties round to even; 'lorenz-lab bias'\n"
		"measures what that leaves in the keystream.\n",
		STATES);
	draw_digits(census);
	put_digits(report, census);
	free(census);
}
