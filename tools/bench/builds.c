// SPDX-License-Identifier: GPL-2.0-only
/*
 * The back ends as Kbuild and as clang compiled them, if they were linked in,
 * against the library's on the same lanes. All run in the kernel's short
 * sections.
 */
#include "bench.h"
#include "cipher/kat.h"
#include "dispatch.h"

#define SECTION_NS 100000
#define LANES 128

#define IF_LINKED __attribute__((__weak__))
IF_LINKED extern const struct lz_backend kbuild_backend_sse2;
IF_LINKED extern const struct lz_backend kbuild_backend_avx2;
IF_LINKED extern const struct lz_backend kbuild_backend_avx512;
IF_LINKED extern const struct lz_backend clang_backend_sse2;
IF_LINKED extern const struct lz_backend clang_backend_avx2;
IF_LINKED extern const struct lz_backend clang_backend_avx512;
IF_LINKED extern const struct lz_backend clang_backend_neon;
IF_LINKED void kbuild_prepare(void);

static const struct build {
	const char *name;
	const struct lz_backend *backend;
} builds[] = {
	{ KBUILD_LANES, &kbuild_backend_sse2 },
	{ KBUILD_LANES, &kbuild_backend_avx2 },
	{ KBUILD_LANES, &kbuild_backend_avx512 },
	{ CLANG_LANES, &clang_backend_sse2 },
	{ CLANG_LANES, &clang_backend_avx2 },
	{ CLANG_LANES, &clang_backend_avx512 },
	{ CLANG_LANES, &clang_backend_neon },
};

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
} runs[ARRAY_SIZE(workloads)][1 + ARRAY_SIZE(builds)];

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
		die("wrong output from %s", cell->backend);
	return calls * cell->size;
}

static void add_run(struct bench *bench, struct run *run,
		    const struct workload *work, struct build build)
{
	*run = (struct run){ work, build.backend };
	add_cell(bench, (struct cell){ .name = work->name,
				       .backend = build.name,
				       .size = work->lanes * work->len,
				       .sample = sample,
				       .context = run });
}

void add_build_cells(struct bench *bench)
{
	const struct build library = { BARE_LANES, lz_usable_backend(0) };

	if (kbuild_prepare)
		kbuild_prepare();
	for (size_t i = 0; i < ARRAY_SIZE(workloads); i++) {
		add_run(bench, &runs[i][0], &workloads[i], library);
		for (size_t n = 0; n < ARRAY_SIZE(builds); n++)
			if (builds[n].backend &&
			    !strcmp(builds[n].backend->name,
				    library.backend->name))
				add_run(bench, &runs[i][1 + n], &workloads[i],
					builds[n]);
	}
}
