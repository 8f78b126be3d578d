// SPDX-License-Identifier: GPL-2.0-only
/* What this CPU could do at best, as bytes a second at 3000 steps a byte. */
#include <pthread.h>

#include "bench.h"
#include "cipher/cipher.h"
#include "cipher/euler.h"

#define STEPS (10 * LZ_FULL_STEPS)

#if defined(__x86_64__)
#define FP_REGISTER "v"
#elif defined(__aarch64__)
#define FP_REGISTER "w"
#else
#define FP_REGISTER "f"
#endif

/*
 * use() makes the compiler compute a value, and forget() keeps it from knowing
 * one. Neither costs an instruction.
 */
#define use(value) __asm__ volatile("" : : FP_REGISTER(value))
#define forget(value) __asm__ volatile("" : "+" FP_REGISTER(value))

static void textbook(const struct cell *cell)
{
	const double dt = 0.01, sigma = 10, rho = 28, beta = 8.0 / 3;
	double x = 1, y = 2, z = 20;

	forget(x);
	for (int i = 0; i < STEPS; i++) {
		double dx = sigma * (y - x);
		double dy = x * (rho - z) - y;
		double dz = x * y - beta * z;

		x += dt * dx;
		y += dt * dy;
		z += dt * dz;
	}
	use(x + y + z);
}

/*
 * The longest chain of dependent operations goes from W to Y and back to W. It
 * spans two Euler steps, and has these five operations.
 */
static void dependency_chain(const struct cell *cell)
{
	double x = 0.1, w = 0.01, rest = 0.001;

	for (int i = 0; i < STEPS / 2; i++) {
		forget(rest);
		w = rest + (LZ_K - x * (rest + x * w));
	}
	use(w);
}

/*
 * A step's five multiplies and four adds, with no step waiting for another. The
 * loop is unrolled, or decoding it would be the limit and the back ends would
 * beat this "peak". Each expression chains three operations, because SSE2 would
 * otherwise have to copy a register for every one.
 */
#define afresh(value, operand)   \
	do {                     \
		forget(operand); \
		use(value);      \
	} while (0)
#define for_each_unrolled(...) _Pragma("GCC unroll 8") for (__VA_ARGS__)
#define independent_steps(bytes)                                             \
	do {                                                                 \
		double a __attribute__((__vector_size__(bytes))) = { LZ_A }; \
		__typeof__(a) b = a + LZ_B;                                  \
		forget(b);                                                   \
		for_each_unrolled(int i = 0; i < STEPS; i++) {               \
			afresh((a * b + b) * b, a);                          \
			afresh((a + b) * b + b, a);                          \
			afresh((a * b + b) * b, a);                          \
		}                                                            \
	} while (0)

#if defined(__x86_64__) || defined(__aarch64__)
static void peak_128(const struct cell *cell)
{
	independent_steps(16);
}
#endif

#ifdef __x86_64__
__attribute__((__target__("avx2"))) static void peak_256(
	const struct cell *cell)
{
	independent_steps(32);
}

__attribute__((__target__("avx512f"))) static void peak_512(
	const struct cell *cell)
{
	independent_steps(64);
}
#endif

static const struct limit {
	const char *name, *backend;
	unsigned int lanes;
	void (*run)(const struct cell *cell);
} limits[] = {
	{ TEXTBOOK, "scalar", 1, textbook },
	{ LATENCY_LIMIT, "scalar", 1, dependency_chain },
#if defined(__x86_64__)
	{ PEAK, "avx512", 8, peak_512 },
	{ PEAK, "avx2", 4, peak_256 },
	{ PEAK, "sse2", 2, peak_128 },
#elif defined(__aarch64__)
	{ PEAK, "neon", 2, peak_128 },
#endif
};

static double sample(const struct cell *cell, double seconds)
{
	const struct limit *limit = cell->context;

	return repeat(limit->run, cell, seconds) * limit->lanes * STEPS /
	       LZ_FULL_STEPS;
}

struct share {
	const struct cell *cell;
	double seconds, rate;
};

static void *sample_share(void *arg)
{
	struct share *share = arg;

	share->rate = sample(share->cell, share->seconds);
	return NULL;
}

/* Samples the peak on two threads, to learn what a second CPU can add here. */
static double sample_two(const struct cell *cell, double seconds)
{
	struct share other = { cell, seconds };
	pthread_t thread;
	double rate;

	if (pthread_create(&thread, NULL, sample_share, &other))
		errx(1, "cannot start a thread");
	rate = sample(cell, seconds);
	pthread_join(thread, NULL);
	return rate + other.rate;
}

static bool usable(const char *backend)
{
	for (unsigned int i = 0; lorenz_cpu_backend(i); i++)
		if (!strcmp(lorenz_cpu_backend(i), backend))
			return true;
	return false;
}

void add_limit_cells(struct bench *bench)
{
	for (size_t i = 0; i < ARRAY_SIZE(limits); i++) {
		struct cell cell = {
			.name = limits[i].name,
			.backend = limits[i].backend,
			.sample = sample,
			.context = (void *)&limits[i],
		};

		if (!usable(cell.backend))
			continue;
		add_cell(bench, cell);
		if (bench->cores > 1 && !strcmp(cell.name, PEAK)) {
			cell.threads = 2;
			cell.sample = sample_two;
			add_cell(bench, cell);
		}
	}
}
