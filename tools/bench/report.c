// SPDX-License-Identifier: GPL-2.0-only
/* The results, as a table and as JSON. */
#include <openssl/crypto.h>

#include "bench.h"

#define COLUMN 17

static const char *cpu_model(void)
{
	static char model[128] = "unknown CPU";
	FILE *info = fopen("/proc/cpuinfo", "r");
	char line[256];

	/* Stopping at quotes and backslashes keeps it a JSON string. */
	while (info && fgets(line, sizeof(line), info))
		if (sscanf(line, "model name : %127[^\"\\\t\n]", model) == 1)
			break;
	if (info)
		fclose(info);
	return model;
}

static bool same_row(const struct cell *a, const struct cell *b)
{
	return !strcmp(a->name, b->name) && !strcmp(a->backend, b->backend) &&
	       a->threads == b->threads;
}

static void print_rates(const struct bench *bench, FILE *out)
{
	size_t column = 0;

	fprintf(out, "%-20s%-13s%7s%*s%*s%*s%*s", "MB/s", "back end", "threads",
		COLUMN, "512 B", COLUMN, "4 KiB", COLUMN, "64 KiB", COLUMN,
		"16 MiB");
	for (size_t i = 0; i < bench->count; i++) {
		const struct cell *cell = &bench->cells[i];
		struct summary rate = summarise(cell->rate, bench->rounds);

		if (!i || !same_row(cell, cell - 1)) {
			fprintf(out, "\n%-20s%-13s%7u", cell->name,
				cell->backend, cell->threads);
			column = 0;
		}
		for (; message_sizes[column] < cell->size; column++)
			fprintf(out, "%*s", COLUMN, "");
		fprintf(out, "%*.4g%c(%2.0f%%)", COLUMN - 6, rate.median / 1e6,
			cell->measured < cell->size ? '*' : ' ',
			100 * rate.spread);
		column++;
	}
	fputs("\n\n* from the start of the message, as all of it would take too long\n\n",
	      out);
}

void print_table(const struct bench *bench, FILE *out)
{
	struct ratio ratios[MAX_RATIOS];
	size_t count = find_ratios(bench, ratios);

	fprintf(out, "%s, %u cores, compiler %s, %s\n", cpu_model(),
		bench->cores, __VERSION__, OpenSSL_version(OPENSSL_VERSION));
	fprintf(out,
		"Medians of %u interleaved rounds (interquartile range)\n\n",
		bench->rounds);
	print_rates(bench, out);
	fprintf(out, "%-48s%12s%14s\n", "Ratio", "undisturbed", "median");
	for (size_t i = 0; i < count; i++) {
		const struct ratio *ratio = &ratios[i];

		fprintf(out, "%-48s", ratio->name);
		if (ratio->undisturbed)
			fprintf(out, "%12.3f", ratio->value);
		else
			fprintf(out, "%12s", "");
		fprintf(out, "%8.3f (%2.0f%%)", ratio->typical.median,
			100 * ratio->typical.spread);
		if (ratio->target)
			fprintf(out, "  target %.2f: %s", ratio->target,
				ratio->value >= ratio->target ? "met" :
								"MISSED");
		fputc('\n', out);
	}
}

void print_json(const struct bench *bench, FILE *out)
{
	struct ratio ratios[MAX_RATIOS];
	size_t count = find_ratios(bench, ratios);

	fprintf(out,
		"{\"cpu\": \"%s\", \"best_backend\": \"%s\", \"cores\": %u, \"rounds\": %u,\n\"rates\": [",
		cpu_model(), lorenz_cpu_backend(0), bench->cores,
		bench->rounds);
	for (size_t i = 0; i < bench->count; i++) {
		const struct cell *cell = &bench->cells[i];
		struct summary rate = summarise(cell->rate, bench->rounds);

		fprintf(out,
			"%s\n {\"name\": \"%s\", \"backend\": \"%s\", \"threads\": %u, ",
			i ? "," : "", cell->name, cell->backend, cell->threads);
		fprintf(out,
			"\"size\": %zu, \"measured\": %zu, \"mb_per_s\": %.5g, \"spread\": %.4f}",
			cell->size, cell->measured, rate.median / 1e6,
			rate.spread);
	}
	fputs("],\n\"ratios\": [", out);
	for (size_t i = 0; i < count; i++) {
		fprintf(out,
			"%s\n {\"name\": \"%s\", \"value\": %.4g, \"median\": %.4g, \"spread\": %.4f",
			i ? "," : "", ratios[i].name, ratios[i].value,
			ratios[i].typical.median, ratios[i].typical.spread);
		if (ratios[i].target)
			fprintf(out, ", \"target\": %g", ratios[i].target);
		fputc('}', out);
	}
	fputs("]}\n", out);
}
