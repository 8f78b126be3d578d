// SPDX-License-Identifier: GPL-2.0-only
/* The report's section on time against size, on one thread, beside AES. */
#include <openssl/evp.h>

#include "commands/report/report.h"

/* The sizes run from 1 KiB to 16 MiB, each four times the last. */
#define SIZES 8
#define SIZE(index) (KIB << 2 * (index))

#define REPEATS 3
#define LEAST_SECONDS 0.001

/* Once a size takes this long, the cipher is not timed on larger ones. */
#define ENOUGH_SECONDS 0.05

#define MAX_RUNNERS (KERNEL_VARIANTS + 3)

/* The paper's MB/s are of Java (1.5 MB/min), a GTX 285, and AES on a Q8200. */
#define PAPER_SEQUENTIAL 0.025
#define PAPER_PARALLEL 4.3
#define PAPER_AES 18.0

struct runner {
	struct cipher cipher;
	double paper_rate;
	double seconds[SIZES];
	int sizes;
};

static void run_aes(const struct cipher *cipher, const struct message *messages,
		    size_t count)
{
	static const uint8_t key[32];

	for (const struct message *m = messages; m < messages + count; m++) {
		EVP_CIPHER_CTX *context = EVP_CIPHER_CTX_new();
		int size;

		if (!context ||
		    !EVP_EncryptInit_ex(context, EVP_aes_256_ctr(), NULL, key,
					m->iv) ||
		    !EVP_EncryptUpdate(context, m->text, &size, m->text,
				       m->size))
			die("OpenSSL cannot run AES-256-CTR");
		EVP_CIPHER_CTX_free(context);
	}
}

/* Encrypts as a program would, without the lab's batches and progress. */
static void run_stream(const struct cipher *cipher,
		       const struct message *messages, size_t count)
{
	for (const struct message *m = messages; m < messages + count; m++) {
		struct lorenz_stream *stream = cipher_stream(cipher, *m);

		check_library(lorenz_stream_update(stream, m->text, m->text,
						   m->size));
		lorenz_stream_free(stream);
	}
}

static double best_time(const struct cipher *cipher, uint8_t *data, size_t size)
{
	struct message message = keyed_message(&paper_keying, data, size);
	double best = INFINITY;

	for (int i = 0; i < REPEATS; i++) {
		double began = seconds_of(CLOCK_PROCESS_CPUTIME_ID), spent;
		unsigned int runs = 0;

		do {
			/*
			 * Reading the clock is slow, so the bursts between two
			 * reads grow.
			 */
			for (size_t n = 0; n <= runs / 4; n++)
				cipher->run(cipher, &message, 1);
			runs += runs / 4 + 1;
			spent = seconds_of(CLOCK_PROCESS_CPUTIME_ID) - began;
		} while (spent < LEAST_SECONDS);
		best = fmin(best, spent / runs);
	}
	return best;
}

static void time_runner(struct runner *runner, uint8_t *data)
{
	double seconds = 0;

	while (runner->sizes < SIZES && seconds < ENOUGH_SECONDS) {
		seconds = best_time(&runner->cipher, data, SIZE(runner->sizes));
		runner->seconds[runner->sizes++] = seconds;
	}
}

static double rate(const struct runner *runner)
{
	int last = runner->sizes - 1;

	return SIZE(last) / runner->seconds[last] / 1e6;
}

/* Lists the kernel's variants, any other under test, the control and AES. */
static size_t list_runners(struct runner *runners, struct lorenz_engine *engine,
			   const struct cipher *tested)
{
	static const double paper[KERNEL_VARIANTS] = { PAPER_SEQUENTIAL, NAN,
						       NAN, PAPER_PARALLEL };
	bool listed = false;
	size_t count = 0;

	for (; count < KERNEL_VARIANTS; count++) {
		runners[count] = (struct runner){ kernel_cipher(engine, count),
						  paper[count] };
		listed |= !strcmp(runners[count].cipher.name, tested->name);
	}
	if (!listed)
		runners[count++] = (struct runner){
			cipher_of(engine, tested->variant.steps,
				  tested->variant.segmented),
			NAN
		};
	for (size_t i = 0; i < count; i++)
		runners[i].cipher.run = run_stream;
	runners[count++] = (struct runner){ chacha20, NAN };
	runners[count++] = (struct runner){ { "AES-256-CTR", run_aes },
					    PAPER_AES };
	return count;
}

static void draw_times(const struct runner *runners, size_t count)
{
	FILE *data;

	figure_begin("speed", 1, 1, 900, 440);
	data = figure_plot("Time against size", "size (KiB)", "seconds",
			   "cipher,kib,seconds");
	figure_script(
		"set logscale xy; set xrange [0.7:24000]; set xtics 1,4,16384\n"
		"unset mxtics; set format y '%%.0e'\n"
		"set key outside right Left reverse\n"
		"plot \\\n");
	for (size_t i = 0; i < count; i++) {
		const char *name = runners[i].cipher.name;

		for (int size = 0; size < runners[i].sizes; size++)
			fprintf(data, "%s,%zu,%.4g\n", name, SIZE(size) / KIB,
				runners[i].seconds[size]);
		figure_script(
			"\tdata skip 1 using 2:(strcol(1) eq '%s' ? $3 : NaN) \\\n"
			"\t\twith linespoints lt %zu pt %zu title '%s', \\\n",
			name, i + 2, i + 4, name);
	}
	figure_script("\tx * 1024e-6 / %g lt 1 dt 2 title 'paper: Java', \\\n"
		      "\tx * 1024e-6 / %g lt 1 dt 4 title 'paper: GPU', \\\n"
		      "\tx * 1024e-6 / %g lt 1 dt 3 title 'paper: AES'\n",
		      PAPER_SEQUENTIAL, PAPER_PARALLEL, PAPER_AES);
	figure_finish("The paper's Figure 5, with its rates dashed.");
}

static void put_rates(struct report *report, const struct runner *runners,
		      size_t count)
{
	struct table *table = table_new(
		"speed", "Cipher\tPaper (MB/s)\tHere (MB/s)\tOver AES");
	double aes = rate(&runners[count - 1]);
	double ratio = rate(&runners[KERNEL_PLORENZ16]) / aes;
	struct verdict verdict = { "not against this AES", TONE_BAD };

	if (ratio >= PAPER_PARALLEL / PAPER_AES)
		verdict = verdict_if(true);
	for (size_t i = 0; i < count; i++)
		table_row(table, "%s\t%g\t%.4g\t%.2g", runners[i].cipher.name,
			  runners[i].paper_rate, rate(&runners[i]),
			  rate(&runners[i]) / aes);
	page_table(table);
	table_claim(report->claims, "The fast version is comparable to AES",
		    "0.24 of software AES, on a GPU", verdict,
		    "plorenz16 has %.2g of OpenSSL's rate, on one core", ratio);
}

void report_speed(struct report *report)
{
	struct runner runners[MAX_RUNNERS];
	uint8_t *data = allocate(SIZE(SIZES - 1), 1);
	struct lorenz_engine *engine;
	size_t count;

	check_library(lorenz_engine_open(&engine, "cpu", 1));
	count = list_runners(runners, engine, &report->cipher);
	progress_stage("Speed", count);
	for (size_t i = 0; i < count; i++) {
		time_runner(&runners[i], data);
		progress_add(1);
	}

	page_section("Speed");
	page_text(
		"Processor time on one thread, with key set-up; the best of %d runs. The\n"
		"paper's AES was software. OpenSSL uses AES instructions if the processor\n"
		"has them, unless on x86 OPENSSL_ia32cap=\"~0x200000200000000\" is set.\n"
		"In this run that variable was %s.\n",
		REPEATS, getenv("OPENSSL_ia32cap") ? "set" : "not set");
	draw_times(runners, count);
	put_rates(report, runners, count);
	lorenz_engine_close(engine);
	free(data);
}
