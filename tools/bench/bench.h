/* SPDX-License-Identifier: GPL-2.0-only */
/* What the parts of lorenz-bench share. */
#ifndef BENCH_H
#define BENCH_H

#include <err.h>
#include <stdio.h>

#include "basics.h"
#include "cipher/backend.h"
#include "lorenz.h"

#define LARGEST (16 * MIB)
#define MAX_ROUNDS 99
#define MAX_CELLS 320

/* The names of cells and of their back ends, by which targets.c finds them. */
#define AES_SOFTWARE "no-aes-ni"
#define TEXTBOOK "textbook Euler"
#define LATENCY_LIMIT "latency limit"
#define PEAK "arithmetic peak"
#define SECTORS "32 lorenz sectors"
#define FAST_SECTORS "32 lorenz16 sectors"
#define DECRYPTING "decrypting lorenz16"
#define BARE_LANES "lanes"
#define CLANG_LANES "lanes-clang"
#define FEED "GPU feed"
#define FEED_CHECKS "GPU feed's checks" /* bytes for each second of checking */
#define FEED_AIM "GPU feed's aim"
#define FEED_BACKEND "host"

/* One thing measured. Every cell is sampled once in each round. */
struct cell {
	const char *name;
	const char *backend;
	size_t size; /* of a message; 0 for a limit */
	unsigned int threads;
	/* A sample runs this many bytes, fewer than size if that is too slow. */
	size_t measured;
	/* Returns bytes a second over at least @seconds; exits on wrong output. */
	double (*sample)(const struct cell *cell, double seconds);
	void *context;
	double rate[MAX_ROUNDS];
};

struct bench {
	unsigned int rounds, cores;
	double sample_seconds; /* the shortest sample */
	double message_seconds; /* the longest that one message may take */
	double duel_seconds; /* run_duels()'s time for each share, each round */
	size_t count;
	struct cell cells[MAX_CELLS];
};

struct summary {
	double median;
	double spread; /* between the quartiles, as a share of the median */
};

struct ratio {
	const char *name;
	double value;
	struct summary typical; /* of the rounds' own ratios */
	bool undisturbed; /* the value compares the two sides' best samples */
	double target; /* 0 if there is none on this CPU */
};

extern const size_t message_sizes[4];

/* Byte i of the plaintext is i mod 251. Both have LARGEST bytes. */
extern u8 *plaintext, *output;

void init_buffers(void);
struct cell *add_cell(struct bench *bench, struct cell cell);
struct summary summarise(const double *values, unsigned int count);

/*
 * Calls @run for at least @seconds, and returns its calls a second: of CPU time
 * for one thread, and of wall time for more.
 */
double repeat(void (*run)(const struct cell *cell), const struct cell *cell,
	      double seconds);

void add_lorenz_cells(struct bench *bench);
void add_feed_cells(struct bench *bench);
void add_clang_cells(struct bench *bench);
void add_limit_cells(struct bench *bench);
void add_openssl_cells(struct bench *bench);

/* The main loop of the process in which OpenSSL has no AES instructions. */
int serve_software_aes(void);

/* Samples the two sides of each share in turn, briefly and many times. */
void run_duels(const struct bench *bench);

/* Drops the cells that no ratio needs. */
void keep_ratio_cells(struct bench *bench);

#define MAX_RATIOS 32
size_t find_ratios(const struct bench *bench, struct ratio *ratios);

void print_table(const struct bench *bench, FILE *out);
void print_json(const struct bench *bench, FILE *out);

#endif
