// SPDX-License-Identifier: GPL-2.0-only
/* Evidence about the map: Equation 1, dt, the kicks and the coordinates' range. */
#include "cipher/cipher.h"
#include "commands/findings/findings.h"

#define RESOLUTION 1e-13
#define COLLAPSE_STEPS 40
#define PAPER_MAX_DT 0.027

#define STARTS 20000

/* A start is followed for as many steps as one byte takes. */
#define DIVERGENCE_STEPS LZ_FULL_STEPS

#define KICKS 3000
#define KICKED_STEPS 40000

/* The attractor's Lyapunov exponent is about 1; a cycle's or a torus's is 0. */
#define CHAOTIC_EXPONENT 0.3

#define RANGE_STATES MIB
#define BOX_STARTS 20000
#define BOX_STEPS 300

static const double step_sizes[] = { 0.01, 0.02, 0.022, 0.024, 0.025, 0.027 };

/* Returns the step at which Equation 1 has lost every coordinate, or 0. */
static int collapse_step(double dt)
{
	double r[3] = USUAL_START;

	for (int step = 1; step <= LZ_FULL_STEPS; step++) {
		printed_step(r, dt);
		if (largest_coordinate(r) < RESOLUTION)
			return step;
	}
	return 0;
}

static void draw_collapse(void)
{
	double printed[3] = USUAL_START, euler[3] = USUAL_START;
	FILE *data = figure_plot("From (1, 2, 20), with dt = 0.01", "step",
				 "largest coordinate", "step,printed,euler");

	for (int step = 0; step <= COLLAPSE_STEPS; step++) {
		fprintf(data, "%d,%g,%g\n", step, largest_coordinate(printed),
			largest_coordinate(euler));
		printed_step(printed, CIPHER_DT);
		euler_step(euler, CIPHER_DT);
	}
	figure_script(
		"set logscale y; set yrange [1e-30:1e5]; set format y '%%.0e'\n"
		"set key left bottom Left reverse\n"
		"plot data skip 1 using 1:3 with lines lt %d lw 2 title 'Euler step', \\\n"
		"\tdata skip 1 using 1:2 with lines lt %d lw 2 title 'Equation 1', \\\n"
		"\t%g lt %d dt 2 title 'last digit drawn'\n",
		CIPHER_LINE, RED_LINE, RESOLUTION, PLAIN_LINE);
}

static void draw_dynamics(const unsigned int *diverged)
{
	FILE *data;

	figure_begin("dynamics", 2, 1, FIGURE_WIDTH, 340);
	draw_collapse();
	data = figure_plot("Starts in the paper's ranges that diverge", "dt",
			   "share (%)", "dt,percent");
	for (size_t i = 0; i < ARRAY_SIZE(step_sizes); i++)
		fprintf(data, "%g,%g\n", step_sizes[i],
			100.0 * diverged[i] / STARTS);
	figure_script(
		"set xrange [0.009:0.028]; set yrange [-2:*]; set xtics 0.005\n"
		"plot data skip 1 using 1:2 with linespoints lt %d pt 7\n",
		RED_LINE);
	figure_finish(
		"Equation 1 as printed collapses, and the paper's larger step sizes diverge.");
}

static void count_divergence(unsigned int *diverged)
{
	for (int n = 0; n < STARTS; n++) {
		double start[3];

		random_start(start);
		for (size_t i = 0; i < ARRAY_SIZE(step_sizes); i++)
			diverged[i] += diverges(start, step_sizes[i],
						DIVERGENCE_STEPS);
		progress_add(1);
	}
}

static double percent_at(const unsigned int *diverged, double dt)
{
	size_t i = 0;

	while (step_sizes[i] != dt)
		i++;
	return 100.0 * diverged[i] / STARTS;
}

static void find_step_size(struct findings *findings)
{
	struct table *table = table_new(
		"step_size",
		"dt\tEquation 1 collapses at step\tEuler starts that diverge\tShare (%)");
	unsigned int diverged[ARRAY_SIZE(step_sizes)] = { 0 };
	int collapse = collapse_step(CIPHER_DT);
	double largest, middle, safe;

	progress_stage("Equation 1 and the step size", STARTS);
	count_divergence(diverged);
	page_section("Equation 1 and the step size");
	page_text(
		"Equation 1 multiplies the whole state by dt, so from (1, 2, 20) it falls\n"
		"below 1e-13, where every drawn byte is 0 or 255. A true Euler step does not,\n"
		"but with the paper's larger values of dt it runs off to infinity. Here %d\n"
		"starts in the paper's ranges for lambda take %d steps each.\n",
		STARTS, DIVERGENCE_STEPS);
	for (size_t i = 0; i < ARRAY_SIZE(step_sizes); i++)
		table_row(table, "%g\t%d\t%u\t%.2f", step_sizes[i],
			  collapse_step(step_sizes[i]), diverged[i],
			  100.0 * diverged[i] / STARTS);
	page_table(table);
	if (output_wanted())
		draw_dynamics(diverged);

	table_claim(findings->evidence, "Equation 1 collapses",
		    "below 1e-13 in 20 steps",
		    agrees_if(collapse && collapse <= 20),
		    "in %d steps at dt = 0.01, and %d at 0.027", collapse,
		    collapse_step(PAPER_MAX_DT));
	largest = percent_at(diverged, PAPER_MAX_DT);
	middle = percent_at(diverged, 0.024);
	safe = percent_at(diverged, 0.02);
	table_claim(findings->evidence, "Starts that diverge",
		    "32% at dt = 0.027, 2% at 0.024, none at 0.02",
		    agrees_if(fabs(largest - 32) < 2 && fabs(middle - 2) < 1 &&
			      !safe),
		    "%.1f%%, %.1f%% and %.0f of %d", largest, middle,
		    safe * STARTS / 100, STARTS);
}

/* Five-byte keys give the widest range of kicks. */
static void random_kick(double kick[3])
{
	struct lz_key schedule;
	uint8_t key[5];

	random_fill(key, sizeof(key));
	lz_key_init(&schedule, LZ_SEGMENTED, LZ_REDUCED_STEPS, key,
		    sizeof(key));
	for (int i = 0; i < 3; i++)
		kick[i] = (double)schedule.kick[i] / LZ_UNIT;
}

static unsigned int count_orderly(struct table *table, size_t period)
{
	unsigned int orderly = 0;
	double least = INFINITY;

	for (int n = 0; n < KICKS; n++) {
		struct flow flow = { .dt = CIPHER_DT, .period = period };
		double exponent;

		random_start(flow.start);
		random_kick(flow.kick);
		exponent = lyapunov_exponent(&flow, KICKED_STEPS);
		least = fmin(least, exponent);
		orderly += !(exponent > CHAOTIC_EXPONENT);
		progress_add(1);
	}
	table_row(table, "%zu\t%d\t%u\t%.2f", period, KICKS, orderly, least);
	return orderly;
}

static void find_kicks(struct findings *findings)
{
	struct table *table = table_new(
		"kicks", "Steps a byte\tKicks\tNot chaotic\tLeast exponent");
	unsigned int at_16, at_4;

	progress_stage("Kicks", 2 * KICKS);
	at_16 = count_orderly(table, LZ_REDUCED_STEPS);
	at_4 = count_orderly(table, 4);
	page_section("Kicks");
	page_text(
		"The key kicks the state after every byte, and kicks that come too often can\n"
		"hold it on a cycle. These are the kicks of random five-byte keys, which have\n"
		"the largest. Chaotic means a Lyapunov exponent above %g.\n",
		CHAOTIC_EXPONENT);
	page_table(table);
	table_claim(findings->evidence, "Kicks that leave the map chaotic",
		    "all of 3000 at 16 steps, not all at 4",
		    agrees_if(!at_16 && at_4), "%u of %d at 16 steps, %u at 4",
		    KICKS - at_16, KICKS, KICKS - at_4);
}

struct range {
	double low[3], high[3];
};

static void widen(const struct lz_point *point, void *arg)
{
	struct range *range = arg;

	for (int i = 0; i < 3; i++) {
		double r = (double)point->r[i] / LZ_UNIT;

		range->low[i] = fmin(range->low[i], r);
		range->high[i] = fmax(range->high[i], r);
	}
}

/* Returns the largest coordinate on paths from the states that are accepted. */
static double reach_from_box(void)
{
	static const struct lz_box box = LZ_BOX;
	double reach = 0;

	for (int n = 0; n < BOX_STARTS; n++) {
		double r[3];

		/* The worst starts are on the box's surface, so favour it. */
		for (int i = 0; i < 3; i++) {
			double along =
				fmin(fmax(random_between(-0.25, 1.25), 0), 1);

			r[i] = box.low[i] + along * (box.high[i] - box.low[i]);
			r[i] /= LZ_UNIT;
		}
		for (int step = 0; step < BOX_STEPS; step++) {
			euler_step(r, CIPHER_DT);
			reach = fmax(reach, largest_coordinate(r));
		}
	}
	return reach;
}

static void find_range(struct findings *findings)
{
	static const struct range stated = { { -23, -33, -4 }, { 25, 34, 61 } };
	struct cipher cipher = cipher_of(findings->engine, LORENZ_MIN_STEPS,
					 false);
	struct range range = { { INFINITY, INFINITY, INFINITY } };
	struct sampling sampling = {
		.keying = &largest_kick,
		.fill = 0xff,
		.from_start = true,
		.count = 16 * KIB,
		.visit = widen,
		.arg = &range,
	};
	double reach = reach_from_box();
	bool within = true;

	/* A trajectory strays the farthest at first, so take many short ones. */
	for (size_t done = 0; done < RANGE_STATES; done += sampling.count)
		sample_states(&cipher, &sampling);
	for (int i = 0; i < 3; i++)
		within &= round(range.low[i]) >= stated.low[i] &&
			  round(range.high[i]) <= stated.high[i];
	table_claim(
		findings->evidence, "Range of ordinary states",
		"x -23..25, y -33..34, z -4..61", agrees_if(within),
		"x %.1f..%.1f, y %.1f..%.1f, z %.1f..%.1f at 8 steps, with the largest kick",
		range.low[0], range.high[0], range.low[1], range.high[1],
		range.low[2], range.high[2]);
	table_claim(findings->evidence, "Reach from any sealed state",
		    "below 110", agrees_if(reach < 110),
		    "%.1f, from %d of them", reach, BOX_STARTS);
}

void find_dynamics(struct findings *findings)
{
	find_step_size(findings);
	find_kicks(findings);
	find_range(findings);
}
