// SPDX-License-Identifier: GPL-2.0-only
/* Messages and the progress line, which share standard error. */
#include <errno.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "report.h"

#define ERASE_TO_END "\033[K"

static atomic_bool transient_shown;

void transient_show(const char *line)
{
	transient_shown = true;
	fprintf(stderr, "\r%s" ERASE_TO_END, line);
}

void transient_erase(void)
{
	static const char erase[] = "\r" ERASE_TO_END;

	if (transient_shown && write(STDERR_FILENO, erase, strlen(erase)) > 0)
		transient_shown = false;
}

static void show_report(const char *line)
{
	transient_erase();
	fprintf(stderr, "lorenz: %s\n", line);
}

void report_init(void)
{
	report_through(show_report);
}

void report_errno(const char *verb, const char *name)
{
	report("cannot %s %s: %s", verb, name, strerror(errno));
}
