// SPDX-License-Identifier: GPL-2.0-only
/* check: a report on every engine of this machine, to be read or in JSON. */
#include <stdio.h>
#include <string.h>
#include <sys/utsname.h>

#include "check/check.h"
#include "commands.h"

static const char *const verdict_names[VERDICTS] = { "unchecked", "absent",
						     "right", "wrong" };

static unsigned int entries, verdicts[VERDICTS];

/* A driver's text is reduced to ASCII that is safe on a terminal and in JSON. */
static void print_text(const char *text)
{
	for (; *text; text++) {
		if (options.json && strchr("\"\\", *text))
			putchar('\\');
		putchar(*text >= ' ' && *text <= '~' ? *text : '?');
	}
}

static void print_member(const char *name, const char *text)
{
	printf("\"%s\": \"", name);
	print_text(text);
	fputs("\", ", stdout);
}

static void print_json(const struct finding *finding)
{
	printf("%s\n  {", entries ? "," : "");
	print_member("engine", finding->engine);
	print_member("device", finding->device);
	print_member("driver", finding->driver);
	print_member("verdict", verdict_names[finding->verdict]);
	print_member("reason", finding->reason);
	printf("\"gpu\": %s, \"speeds\": [",
	       finding->pick.index < finding->pick.gpus ? "true" : "false");
	for (int i = 0; i < EXAMINATIONS && finding->verdict == RIGHT; i++) {
		const struct examination *result = &finding->results[i];

		printf("%s\n    {\"steps\": %u, \"lanes\": %zu, \"lane_bytes\": %zu, \"mb_per_second\": %.4g, \"threshold\": ",
		       i ? "," : "", result->steps, result->lanes,
		       result->lane_bytes, result->rate * 1e-6);
		if (result->threshold == LZ_NEVER)
			fputs("null}", stdout);
		else
			printf("%u}", result->threshold);
	}
	fputs("]}", stdout);
}

static void print_line(const char *label, const char *text)
{
	if (!*text)
		return;
	printf("  %-12s", label);
	print_text(text);
	putchar('\n');
}

static int decimals(double rate)
{
	return rate < 1e6 ? 3 : rate < 1e8 ? 1 : 0;
}

static void print_plain(const struct finding *finding)
{
	printf("\n%s\n", finding->engine);
	print_line("device", finding->device);
	print_line("driver", finding->driver);
	print_line("verdict", verdict_names[finding->verdict]);
	print_line("reason", finding->reason);
	for (int i = 0; i < EXAMINATIONS && finding->verdict == RIGHT; i++) {
		const struct examination *result = &finding->results[i];

		printf("  %4u steps  %.*f MB/s; compared %zu lanes of %zu bytes",
		       result->steps, decimals(result->rate),
		       result->rate * 1e-6, result->lanes, result->lane_bytes);
		if (result->threshold != LZ_NEVER)
			printf("; threshold %u lanes", result->threshold);
		else if (finding->open_gpu)
			fputs("; threshold never", stdout);
		putchar('\n');
	}
}

static void add_entry(const struct finding *finding)
{
	if (options.json)
		print_json(finding);
	else
		print_plain(finding);
	entries++;
	verdicts[finding->verdict]++;
}

static void print_heading(void)
{
	struct utsname host;
	char system[sizeof(host)];

	uname(&host);
	snprintf(system, sizeof(system), "%s %s %s", host.sysname, host.release,
		 host.machine);
	if (options.json) {
		putchar('{');
		print_member("version", lorenz_version());
		print_member("system", system);
		printf("\"cores\": %u, \"devices\": [", usable_cores());
	} else {
		printf("lorenz %s on %s; usable cores: %u\n", lorenz_version(),
		       system, usable_cores());
	}
}

enum status command_check(void)
{
	if (strchr(options.engine, ':'))
		return fail(STATUS_USAGE,
			    "check takes --engine cpu, kernel, cuda or opencl");
	print_heading();
	survey(options.engine, add_entry);
	if (options.json)
		puts("]}");
	fflush(stdout);
	if (verdicts[WRONG])
		return fail(STATUS_ENGINE, "devices that gave wrong bytes: %u",
			    verdicts[WRONG]);
	if (verdicts[UNCHECKED])
		return fail(STATUS_SYSTEM,
			    "devices that could not be checked: %u",
			    verdicts[UNCHECKED]);
	if (!verdicts[RIGHT])
		return fail(STATUS_SYSTEM, "there was nothing to check");
	return STATUS_OK;
}
