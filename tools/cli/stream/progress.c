// SPDX-License-Identifier: GPL-2.0-only
/* Estimating the time left, and drawing it. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <termios.h>
#include <unistd.h>

#include "stream.h"

/*
 * These are seconds. Work shorter than BAR_DELAY shows no bar, and work shorter
 * than WORTH_A_FORECAST no forecast.
 */
#define BAR_DELAY 1.0
#define WORTH_A_FORECAST 2.0
#define FORECAST_SAMPLE 0.25
#define REDRAW_INTERVAL 0.2

#define DEFAULT_COLUMNS 80
#define MIN_BAR_CELLS 10
#define MAX_BAR_CELLS 40

#define ERASE_TO_END "\033[K"
#define WIDEST_FIGURES "100% [] 999.9 MB, 999.9 MB/s, 59 min 59 s left"

static pthread_mutex_t progress_lock = PTHREAD_MUTEX_INITIALIZER;
static struct progress {
	struct lorenz_variant variant;
	bool bar, forecast_due;
	uint64_t total, done;
	double began, drawn, busy;
} progress;

/* A signal handler looks at this, so the lock cannot guard it. */
static atomic_bool bar_shown;

struct words {
	char text[32];
};

static struct words size_words(double bytes)
{
	static const char *const units[] = {
		"B", "kB", "MB", "GB", "TB", "PB"
	};
	struct words words;
	size_t unit = 0;

	while (bytes >= 999.95 && unit + 1 < ARRAY_SIZE(units)) {
		bytes /= 1000;
		unit++;
	}
	snprintf(words.text, sizeof(words.text), "%.*f %s", unit > 0, bytes,
		 units[unit]);
	return words;
}

static struct words time_words(double time)
{
	unsigned long long seconds = (unsigned long long)MIN(time + 0.99, 1e15);
	unsigned long long minutes = seconds / 60, hours = minutes / 60;
	struct words words;

	if (hours >= 48)
		snprintf(words.text, sizeof(words.text), "%llu days",
			 hours / 24);
	else if (hours)
		snprintf(words.text, sizeof(words.text), "%llu h %llu min",
			 hours, minutes % 60);
	else if (minutes)
		snprintf(words.text, sizeof(words.text), "%llu min %llu s",
			 minutes, seconds % 60);
	else
		snprintf(words.text, sizeof(words.text), "%llu s", seconds);
	return words;
}

void progress_begin(const struct job *job)
{
	const char *term = getenv("TERM");

	progress = (struct progress){
		.variant = job_slowest_variant(job),
		/* The bar must not be drawn across text that is typed or shown. */
		.bar = !job->quiet && isatty(STDERR_FILENO) &&
		       !isatty(job->input->file.fd) &&
		       !isatty(job->writer->output->file.fd) &&
		       !(term && !strcmp(term, "dumb")),
		.forecast_due = !job->quiet &&
				!job_slowest_variant(job).segmented,
		.total = job->size,
		.began = seconds_now(),
	};
}

/* A file can grow while it is read. */
static bool total_known(void)
{
	return progress.total != SIZE_UNKNOWN &&
	       progress.done <= progress.total;
}

/* The forecast goes by time in the cipher, which a slow pipe cannot distort. */
static void forecast(void)
{
	double rate = (double)progress.done / progress.busy;
	double total = (double)progress.total;
	char name[LORENZ_NAME_SIZE];

	if (!total_known()) {
		if (progress.busy < BAR_DELAY)
			return;
		total = rate < 1e6 ? 1e6 : 1e9;
	}
	if (total / rate < WORTH_A_FORECAST)
		return;
	lorenz_variant_name(&progress.variant, name);
	report("%s%s will take about %s: %s is sequential and uses one core, p%s uses all",
	       total_known() ? "" : "each ", size_words(total).text,
	       time_words(total / rate).text, name, name);
	progress.forecast_due = false;
}

static int terminal_columns(void)
{
	struct winsize size;

	if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) || !size.ws_col)
		return DEFAULT_COLUMNS;
	return size.ws_col;
}

static void describe_fraction(char *line, size_t room, double rate, int columns)
{
	double done = (double)progress.done, total = (double)progress.total;
	char bar[MAX_BAR_CELLS + sizeof("[] ")] = "";
	/* The bar leaves room for the widest figures, or it would jitter. */
	int cells = MIN(columns - (int)sizeof(WIDEST_FIGURES), MAX_BAR_CELLS);

	if (cells >= MIN_BAR_CELLS) {
		snprintf(bar, sizeof(bar), "[%*s] ", cells, "");
		memset(bar + 1, '#', (size_t)(cells * done / total));
	}
	snprintf(line, room, "%3d%% %s%s, %s/s, %s left",
		 (int)(100 * done / total), bar, size_words(done).text,
		 size_words(rate).text, time_words((total - done) / rate).text);
}

/* With the echo off, another program is asking for a password, or paging. */
static bool terminal_is_free(void)
{
	pid_t foreground = tcgetpgrp(STDERR_FILENO);
	struct termios settings;

	return (foreground <= 0 || foreground == getpgrp()) &&
	       !tcgetattr(STDERR_FILENO, &settings) && settings.c_lflag & ECHO;
}

static void draw(double elapsed)
{
	double done = (double)progress.done;
	int columns = terminal_columns();
	char line[256];

	if (!terminal_is_free())
		return;
	if (total_known())
		describe_fraction(line, sizeof(line), done / elapsed, columns);
	else
		snprintf(line, sizeof(line), "%s in %s, %s/s",
			 size_words(done).text, time_words(elapsed).text,
			 size_words(done / elapsed).text);
	/* A line that wrapped could not be erased. */
	line[MIN((size_t)columns, sizeof(line)) - 1] = '\0';
	bar_shown = true;
	fprintf(stderr, "\r%s" ERASE_TO_END, line);
}

void progress_erase(void)
{
	static const char erase[] = "\r" ERASE_TO_END;

	if (bar_shown && write(STDERR_FILENO, erase, strlen(erase)) > 0)
		bar_shown = false;
}

void progress_advance(size_t size, double began)
{
	double now = seconds_now();

	pthread_mutex_lock(&progress_lock);
	progress.done += size;
	progress.busy += now - began;
	if (progress.forecast_due && progress.busy >= FORECAST_SAMPLE)
		forecast();
	if (progress.bar && now - progress.began >= BAR_DELAY &&
	    now - progress.drawn >= REDRAW_INTERVAL) {
		progress.drawn = now;
		draw(now - progress.began);
	}
	pthread_mutex_unlock(&progress_lock);
}
