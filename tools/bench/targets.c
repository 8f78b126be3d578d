// SPDX-License-Identifier: GPL-2.0-only
/* The ratios that the project is held to, and how each is taken. */
#include <math.h>

#include "bench.h"
#include "cipher/cipher.h"

/* A burst is so short that some escape whatever else the machine is doing. */
#define BURST_SECONDS 0.001

/* A NULL back end is this CPU's best, and no threads means one. */
struct cell_name {
	const char *name, *backend;
	size_t size;
	unsigned int threads;
};

enum kind {
	/* The figure is the median of each round's own ratio. */
	TYPICAL,
	/* Likewise, and its target is multiplied by thread_gain(). */
	SCALING,
	/* The figure compares each side's best sample, which nothing disturbed. */
	SHARE,
	/* Likewise, with the limit scaled from 3000 steps a byte to 16. */
	SHARE_AT_16,
};

#define BY_CLANG(variant, size)                                     \
	{                                                           \
		variant ": clang's objects / the library's", SHARE, \
			{ variant, CLANG_LANES, size },             \
			{ variant, BARE_LANES, size }, 0.9          \
	}

static const struct target {
	const char *name;
	enum kind kind;
	struct cell_name over, under;
	double least; /* 0 for a figure with no target */
} targets[] = {
	{ "plorenz16 / arithmetic peak",
	  SHARE_AT_16,
	  { "plorenz16", NULL, 64 * KIB },
	  { PEAK },
	  0.68 },
	{ "32 queued lorenz16 sectors / arithmetic peak",
	  SHARE_AT_16,
	  { FAST_SECTORS, NULL, 4 * KIB },
	  { PEAK },
	  0.68 },
	{ "lorenz16 / latency limit",
	  SHARE_AT_16,
	  { "lorenz16", NULL, 4 * KIB },
	  { LATENCY_LIMIT, "scalar" },
	  0.80 },
	{ "lorenz16, decrypting / latency limit",
	  SHARE_AT_16,
	  { DECRYPTING, NULL, 4 * KIB },
	  { LATENCY_LIMIT, "scalar" } },
	{ "plorenz / arithmetic peak, avx512",
	  SHARE,
	  { "plorenz", "avx512", 64 * KIB },
	  { PEAK, "avx512" },
	  0.90 },
	{ "plorenz / arithmetic peak, avx2",
	  SHARE,
	  { "plorenz", "avx2", 64 * KIB },
	  { PEAK, "avx2" },
	  0.85 },
	{ "plorenz / arithmetic peak, neon",
	  SHARE,
	  { "plorenz", "neon", 64 * KIB },
	  { PEAK, "neon" } },
	{ "32 queued lorenz sectors / arithmetic peak",
	  SHARE,
	  { SECTORS, NULL, 4 * KIB },
	  { PEAK },
	  0.85 },
	{ "lorenz / latency limit",
	  SHARE,
	  { "lorenz", NULL, 512 },
	  { LATENCY_LIMIT, "scalar" },
	  0.95 },
	{ "lorenz / textbook Euler",
	  SHARE,
	  { "lorenz", NULL, 512 },
	  { TEXTBOOK, "scalar" },
	  1.7 },
	BY_CLANG("lorenz", 512),
	BY_CLANG("plorenz", 4 * KIB),
	BY_CLANG("lorenz16", 4 * KIB),
	BY_CLANG("plorenz16", 64 * KIB),
	{ "arithmetic peak: two threads / one",
	  TYPICAL,
	  { PEAK, NULL, 0, 2 },
	  { PEAK } },
	{ "plorenz: two threads / one",
	  SCALING,
	  { "plorenz", NULL, LARGEST, 2 },
	  { "plorenz", NULL, LARGEST },
	  0.92 },
	{ "plorenz16: two threads / one",
	  SCALING,
	  { "plorenz16", NULL, LARGEST, 2 },
	  { "plorenz16", NULL, LARGEST },
	  0.92 },
	{ "plorenz / lorenz",
	  TYPICAL,
	  { "plorenz", NULL, 64 * KIB },
	  { "lorenz", NULL, 4 * KIB } },
	{ "32 queued lorenz sectors / one at a time",
	  TYPICAL,
	  { SECTORS, NULL, 4 * KIB },
	  { "lorenz", NULL, 4 * KIB } },
	{ "plorenz16 / AES without AES instructions",
	  TYPICAL,
	  { "plorenz16", NULL, LARGEST },
	  { "AES-256-CTR", AES_SOFTWARE, LARGEST } },
	{ "plorenz16 / AES with them",
	  TYPICAL,
	  { "plorenz16", NULL, LARGEST },
	  { "AES-256-CTR", "openssl", LARGEST } },
	{ "GPU feed / the less of 2 GB/s and memcpy / 4",
	  TYPICAL,
	  { FEED, FEED_BACKEND, LARGEST },
	  { FEED_AIM, FEED_BACKEND, LARGEST } },
	{ "GPU feed: time / time spent checking",
	  TYPICAL,
	  { FEED_CHECKS, FEED_BACKEND, LARGEST },
	  { FEED, FEED_BACKEND, LARGEST },
	  50 },
};

#define TARGETS ARRAY_SIZE(targets)

_Static_assert(TARGETS <= MAX_RATIOS, "callers have room");

/* The best rates of each share's two sides so far. */
static struct duel {
	double over, under;
} duels[TARGETS];

static bool is_share(const struct target *target)
{
	return target->kind == SHARE || target->kind == SHARE_AT_16;
}

static bool is_named(const struct cell *cell, const struct cell_name *name)
{
	return !strcmp(cell->name, name->name) &&
	       !strcmp(cell->backend, name->backend ?: lorenz_cpu_backend(0)) &&
	       cell->size == name->size &&
	       cell->threads == (name->threads ?: 1);
}

static const struct cell *find(const struct bench *bench,
			       const struct cell_name *name)
{
	for (size_t i = 0; i < bench->count; i++)
		if (is_named(&bench->cells[i], name))
			return &bench->cells[i];
	return NULL;
}

static bool in_a_ratio(const struct cell *cell)
{
	for (size_t i = 0; i < TARGETS; i++)
		if (is_named(cell, &targets[i].over) ||
		    is_named(cell, &targets[i].under))
			return true;
	return false;
}

void keep_ratio_cells(struct bench *bench)
{
	size_t kept = 0;

	for (size_t i = 0; i < bench->count; i++)
		if (in_a_ratio(&bench->cells[i]))
			bench->cells[kept++] = bench->cells[i];
	bench->count = kept;
}

static void run_duel(struct duel *duel, const struct cell *over,
		     const struct cell *under, double seconds)
{
	double began = seconds_of(CLOCK_THREAD_CPUTIME_ID);

	do {
		double rate = over->sample(over, BURST_SECONDS);

		duel->over = fmax(duel->over, rate);
		/* Samples of equal length have equal odds of a quiet moment. */
		rate = under->sample(under, fmax(BURST_SECONDS,
						 over->measured / rate));
		duel->under = fmax(duel->under, rate);
	} while (seconds_of(CLOCK_THREAD_CPUTIME_ID) - began < seconds);
}

void run_duels(const struct bench *bench)
{
	for (size_t i = 0; i < TARGETS; i++) {
		const struct cell *over = find(bench, &targets[i].over);
		const struct cell *under = find(bench, &targets[i].under);

		if (over && under && is_share(&targets[i]))
			run_duel(&duels[i], over, under, bench->duel_seconds);
	}
}

static struct summary typical_ratio(const struct bench *bench,
				    const struct cell *over,
				    const struct cell *under, double scale)
{
	double values[MAX_ROUNDS];

	for (unsigned int round = 0; round < bench->rounds; round++)
		values[round] = scale * over->rate[round] / under->rate[round];
	return summarise(values, bench->rounds);
}

/*
 * How much faster two threads do bare arithmetic than one. That is less than 2
 * where the CPUs share a core, and this gives 0 if no second CPU was free.
 */
static double thread_gain(const struct bench *bench)
{
	static const struct cell_name on_two = { PEAK, NULL, 0, 2 };
	static const struct cell_name on_one = { PEAK };
	const struct cell *two = find(bench, &on_two);
	const struct cell *one = find(bench, &on_one);
	double gain = two && one ? typical_ratio(bench, two, one, 1).median : 0;

	return gain > 1 ? gain : 0;
}

size_t find_ratios(const struct bench *bench, struct ratio *ratios)
{
	struct ratio *ratio = ratios;

	for (size_t i = 0; i < TARGETS; i++) {
		const struct target *target = &targets[i];
		const struct cell *over = find(bench, &target->over);
		const struct cell *under = find(bench, &target->under);
		double scale = 1;

		if (!over || !under)
			continue;
		if (target->kind == SHARE_AT_16)
			scale = (double)LZ_REDUCED_STEPS / LZ_FULL_STEPS;

		ratio->name = target->name;
		ratio->typical = typical_ratio(bench, over, under, scale);
		ratio->undisturbed = is_share(target);
		ratio->value = ratio->typical.median;
		if (ratio->undisturbed)
			ratio->value = scale * duels[i].over / duels[i].under;
		ratio->target = target->least;
		if (target->kind == SCALING)
			ratio->target = target->least * thread_gain(bench);
		ratio++;
	}
	return ratio - ratios;
}
