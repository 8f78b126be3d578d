// SPDX-License-Identifier: GPL-2.0-only
/*
 * The best back end as clang compiled it, against the library's on the same
 * lanes. Both run in sections as short as the kernel's.
 */
#include "bench.h"
#include "cipher/kat.h"
#include "engine.h"

#define SECTION_NS 100000
#define LANES 128

/* These are absent if clang is, or if they are for another architecture. */
extern const struct lz_backend clang_backend_sse2 __attribute__((__weak__));
extern const struct lz_backend clang_backend_avx2 __attribute__((__weak__));
extern const struct lz_backend clang_backend_avx512 __attribute__((__weak__));
extern const struct lz_backend clang_backend_neon __attribute__((__weak__));

static const struct workload {
	const char *name;
	u32 steps;
	size_t lanes, len;
} workloads[] = {
	{ "lorenz", LZ_FULL_STEPS, 1, 512 },
	{ "plorenz", LZ_FULL_STEPS, LZ_MAX_LANES, 128 },
	{ "lorenz16", LZ_REDUCED_STEPS, 1, 4096 },
	{ "plorenz16", LZ_REDUCED_STEPS, LANES, 512 },
};

static struct run {
	const struct workload *work;
	const struct lz_backend *backend;
} runs[ARRAY_SIZE(workloads)][2];

static void advance_all(const struct run *run, u8 *out)
{
	const struct workload *work = run->work;
	static struct lz_lane lanes[LANES], first;
	static struct lz_scratch scratch;

	if (!first.len)
		lz_kat_prepare(&lz_kats[0], &first, 1, out);
	for (size_t i = 0; i < work->lanes; i++) {
		lanes[i] = first;
		lanes[i].src = plaintext + i * work->len;
		lanes[i].dst = out + i * work->len;
		lanes[i].len = work->len;
	}
	for (size_t done = 0; done < work->lanes;)
		done += lz_advance(run->backend, &scratch, lanes + done,
				   work->lanes - done, work->steps, SECTION_NS);
}

static void encrypt_lanes(const struct cell *cell)
{
	advance_all(cell->context, output);
}

static double sample(const struct cell *cell, double seconds)
{
	struct run library = *(struct run *)cell->context;
	double calls;

	memset(output, 0, cell->size);
	calls = repeat(encrypt_lanes, cell, seconds);
	library.backend = lz_usable_backend(0);
	advance_all(&library, output + cell->size);
	if (memcmp(output, output + cell->size, cell->size) != 0)
		errx(1, "wrong output from %s", cell->backend);
	return calls * cell->size;
}

static const struct lz_backend *by_clang(const char *name)
{
	const struct lz_backend *all[] = { &clang_backend_sse2,
					   &clang_backend_avx2,
					   &clang_backend_avx512,
					   &clang_backend_neon };

	for (size_t i = 0; i < ARRAY_SIZE(all); i++)
		if (all[i] && !strcmp(all[i]->name, name))
			return all[i];
	return NULL;
}

void add_clang_cells(struct bench *bench)
{
	const struct lz_backend *best = lz_usable_backend(0);

	for (size_t i = 0; i < ARRAY_SIZE(workloads); i++) {
		const struct workload *work = &workloads[i];
		struct cell cell = {
			.name = work->name,
			.backend = BARE_LANES,
			.size = work->lanes * work->len,
			.sample = sample,
			.context = &runs[i][0],
		};

		runs[i][0] = (struct run){ work, best };
		runs[i][1] = (struct run){ work, by_clang(best->name) };
		add_cell(bench, cell);
		cell.backend = CLANG_LANES;
		cell.context = &runs[i][1];
		if (runs[i][1].backend)
			add_cell(bench, cell);
	}
}
