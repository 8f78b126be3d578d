// SPDX-License-Identifier: GPL-2.0-only
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "base/progress.h"
#include "basics.h"

/* Seconds between updates. */
#define TERMINAL_PERIOD 0.25
#define LOG_PERIOD 5

static struct {
	bool enabled, terminal, unfinished_line;
	uint64_t done, total;
	double began, shown;
} progress;

void progress_enable(void)
{
	progress.enabled = true;
	progress.terminal = isatty(STDERR_FILENO);
}

void progress_clear(void)
{
	if (progress.unfinished_line)
		fputs("\r\033[K", stderr);
	progress.unfinished_line = false;
}

void progress_stage(const char *name, uint64_t total)
{
	if (!progress.enabled)
		return;
	progress_clear();
	fprintf(stderr, "%s...\n", name);
	progress.done = 0;
	progress.total = total;
	progress.began = seconds_now();
	progress.shown = progress.began;
}

void progress_add(uint64_t units)
{
	double now = seconds_now(), share;

	progress.done += units;
	if (!progress.done || progress.done >= progress.total ||
	    now - progress.shown <
		    (progress.terminal ? TERMINAL_PERIOD : LOG_PERIOD))
		return;

	share = (double)progress.done / progress.total;
	progress_clear();
	fprintf(stderr, "  %2.0f%%, %.0f s left%s", floor(100 * share),
		ceil((now - progress.began) * (1 / share - 1)),
		progress.terminal ? "" : "\n");
	progress.unfinished_line = progress.terminal;
	progress.shown = now;
}
